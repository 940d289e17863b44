export interface Chosen {
  path: string
  file: File
}

/** What a file manager leaves in folders, and nobody means to publish. */
const SYSTEM_FILES = /\/(?:\.DS_Store|Thumbs\.db|desktop\.ini)$/

const isUserFile = ({ path }: Chosen): boolean => !SYSTEM_FILES.test(path)

/** Hidden inside a folder that was chosen. What the author picked by itself is not. */
export const isHidden = ({ path }: Chosen): boolean => path.includes('/.')

/** The hidden files and folders that hold these, such as `project/.git/`. */
export function hiddenNames(hidden: Chosen[]): string[] {
  return [...new Set(hidden.map(({ path }) => /^.*?\/\.[^/]*\/?/.exec(path)?.[0] ?? path))]
}

export function chosenIn(input: HTMLInputElement): Chosen[] {
  return [...(input.files ?? [])]
    .map((file) => ({ path: file.webkitRelativePath || file.name, file }))
    .filter(isUserFile)
}

/** With all that dropped folders hold. Call it during the event, after which the items are gone. */
export async function droppedIn({ items }: DataTransfer): Promise<Chosen[]> {
  const found = [...items].map(async (item) => {
    const entry = item.webkitGetAsEntry()
    const file = item.getAsFile()
    if (entry?.isDirectory) return filesIn(entry)
    return file ? [{ path: file.name, file }] : []
  })
  return (await Promise.all(found)).flat().filter(isUserFile)
}

async function filesIn(entry: FileSystemEntry): Promise<Chosen[]> {
  if (entry.isFile) {
    const file = await new Promise<File>((resolve, reject) =>
      (entry as FileSystemFileEntry).file(resolve, reject),
    )
    return [{ path: entry.fullPath.slice(1), file }]
  }
  const reader = (entry as FileSystemDirectoryEntry).createReader()
  const found: Chosen[][] = []
  // A folder gives its entries a hundred at a time.
  for (;;) {
    const batch = await new Promise<FileSystemEntry[]>((resolve, reject) =>
      reader.readEntries(resolve, reject),
    )
    if (batch.length === 0) return found.flat()
    found.push(...(await Promise.all(batch.map(filesIn))))
  }
}
