import type { VNode } from 'preact'
import type { FileListing } from '../../../hooks/repository.js'
import { figure, formatSize } from '../pages/format.js'
import { type DataLinks, FILES_PER_PAGE } from './data-links.js'

export function DataSection({ listing, dataUrl, homeUrl }: DataLinks): VNode | null {
  if (listing && listing !== 'unavailable') return <Files {...listing} dataUrl={dataUrl} />
  if (!listing && !dataUrl && !homeUrl) return null
  return (
    <section>
      <h2>Data</h2>
      {listing && <p class="notice warning">The list of files is not available just now.</p>}
      <p class="actions">
        {dataUrl && (
          <a class="button primary" href={dataUrl}>
            Get the data
          </a>
        )}
        {homeUrl && homeUrl !== dataUrl && (
          <a class="button" href={homeUrl}>
            Open in the repository
          </a>
        )}
      </p>
    </section>
  )
}

function Files({
  files,
  total,
  page,
  dataUrl,
}: FileListing & { page: number; dataUrl: string | undefined }): VNode {
  const pages = Math.ceil(total / FILES_PER_PAGE)
  const before = (page - 1) * FILES_PER_PAGE
  const pageHref = (number: number): string => `?page=${number}#files`
  return (
    <section id="files">
      <h2>Files</h2>
      {dataUrl?.endsWith('.zip') && (
        <p class="actions">
          <a class="button primary" href={dataUrl}>
            Download all as ZIP
          </a>
        </p>
      )}
      <table class="files">
        <thead>
          <tr>
            <th scope="col">Name and checksum</th>
            <th scope="col" class="number">
              Size
            </th>
          </tr>
        </thead>
        <tbody>
          {files.map(({ path, size, checksum, url }) => (
            <tr>
              <td>
                {url ? <a href={url}>{path}</a> : path}
                {checksum && (
                  <code>
                    {checksum.algorithm} {checksum.value}
                  </code>
                )}
              </td>
              <td class="number">
                {size >= 0 && <span title={`${figure(size)} bytes`}>{formatSize(size)}</span>}
              </td>
            </tr>
          ))}
        </tbody>
      </table>
      {Math.max(pages, page) > 1 && (
        <nav class="actions" aria-label="Pages of files">
          <span class="muted">
            {files.length > 0
              ? `Files ${figure(before + 1)}–${figure(before + files.length)} of ${figure(total)}`
              : `The list ends on page ${figure(pages)}.`}
          </span>
          {page > 1 && (
            <a class="button small" rel="prev" href={pageHref(Math.min(page - 1, pages))}>
              Previous
            </a>
          )}
          {page < pages && (
            <a class="button small" rel="next" href={pageHref(page + 1)}>
              Next
            </a>
          )}
        </nav>
      )}
    </section>
  )
}
