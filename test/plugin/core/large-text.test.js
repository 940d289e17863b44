import t from 'tap'
import { digestOf } from '#plugin/core/digest.js'
import { bytesInTurns, digestInTurns } from '#plugin/core/large-text.js'
import { quote } from '#plugin/core/registrars/quote.js'

t.test('a large text has the same bytes and digest, wherever its pieces end', async (t) => {
  for (const start of ['', 'é']) {
    const text = start + '😀'.repeat(600_000)
    t.ok((await bytesInTurns(text)).equals(Buffer.from(text)))
    t.equal(await digestInTurns(text), digestOf(text))
  }
})

t.test('no part of a password is quoted from a long reply, wherever that is cut', async (t) => {
  const password = 'QZJXKWVQZJ'
  const request = { headers: { authorization: `Basic ${btoa(`ada:${password}`)}` } }
  const quotes = []
  for (let blanks = 49_960; blanks < 50_005; blanks++) {
    const edge = ' '.repeat(blanks)
    quotes.push(quote(`a${edge}${password}${' '.repeat(9000)}${password}${edge}z`, request))
  }
  t.notMatch(quotes.join(), /[A-Z]/)
  t.match(quotes[0], /^a \*\*\* … \*\*\* z$/)
})
