import t from 'tap'
import { startHost } from '../../../support/host.js'

const COUNT = 2000
const creator = (_, index) => `<creator><creatorName>Author number ${index}</creatorName></creator>`
const metadata = (title) => `<resource xmlns="http://datacite.org/schema/kernel-4">
  <creators>${Array.from({ length: COUNT }, creator).join('')}</creators>
  <titles><title>${title}</title></titles><publicationYear>2020</publicationYear></resource>`

const host = await startHost(t, { 'doi.assign': 'true' })
const put = (title, more) => ({
  formatId: 'http://datacite.org/schema/kernel-4',
  metadata: metadata(title),
  ...more,
})
const { doi } = await host.save('big', put('Many hands'))
const get = (query = '') => host.app.inject(`/doi/landing/${doi}${query}`)

t.test(
  'a long list is shown in part, and requests that come together share one reading',
  async (t) => {
    let threads = 0
    process.on('worker', () => threads++)
    const pages = await Promise.all(Array.from({ length: 12 }, () => get()))
    await get()
    t.equal(threads, 1)
    t.equal(new Set(pages.map(({ body }) => body)).size, 1)
    t.match(pages[0].body, /Author number 499<.*and 1,500 more/s)
    t.notMatch(pages[0].body, 'Author number 500')
  },
)

t.test('a download holds the whole list', async (t) => {
  t.equal((await get('?format=csl')).json().author.length, COUNT)
  t.match((await get('?format=datacite-xml')).body, `Author number ${COUNT - 1}`)
  t.match((await get('?format=text')).body, 'Author number 19; et al. (2020). Many hands')
})

t.test('what was rendered is not served once the object is private, or has changed', async (t) => {
  const { accessPolicy } = host.repository.objects.get('big')
  host.repository.objects.get('big').accessPolicy = []
  for (const query of ['', '?format=csl', '?format=text']) {
    const { statusCode, body } = await get(query)
    t.equal(statusCode, 410)
    t.notMatch(body, 'Many hands')
  }
  await host.save('big', put('Light work', { accessPolicy }))
  t.match((await get()).body, 'Light work')
})
