import { againstSaxes } from '../against-saxes.js'

export default async function* geo() {
  yield await againstSaxes('ISO 19115 records', 'corpus/iso', 50)
  yield await againstSaxes('FGDC records', 'corpus/fgdc', 50)
}
