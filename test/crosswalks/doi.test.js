import t from 'tap'
import { parseDoi, whyUnregistrable } from '#crosswalks/doi.js'

t.test('a DOI is read in any ASCII case, with a label or as a resolver URL', async (t) => {
  for (const form of [
    '10.5072/FK2Abc',
    ' doi:10.5072/fk2abc ',
    'DOI: 10.5072/FK2ABC',
    'https://doi.org/10.5072/FK2ABC',
    'http://dx.doi.org/10.5072%2FFK2ABC',
  ]) {
    t.equal(parseDoi(form), '10.5072/fk2abc', form)
  }
})

t.test('other identifiers are not DOIs', async (t) => {
  for (const text of ['smith.1.1', '10.5072/', 'urn:uuid:1', 'https://example.org/10.5072/x', '']) {
    t.equal(parseDoi(text), null, text)
  }
})

t.test('a DOI that a registrar would refuse is named with the cause', async (t) => {
  t.equal(whyUnregistrable(parseDoi('10.5072/fk2/smith.1.1')), null)
  t.match(whyUnregistrable(parseDoi('10.5072/a+b')), /contains "\+"/)
  t.match(whyUnregistrable(parseDoi('10.5072/F\u212A2')), /contains "\u212A"/)
  t.match(whyUnregistrable(parseDoi('10.5072/a//b')), /empty/)
  t.match(whyUnregistrable(parseDoi('10.5072/a/../b')), /empty/)
  t.match(whyUnregistrable(parseDoi('10.5072/a/')), /empty/)
  t.match(whyUnregistrable(parseDoi('10.0507/a')), /prefix/)
  t.match(whyUnregistrable(parseDoi(`10.5072/${'a'.repeat(244)}`)), /longer/)
})
