import { chosenIn, droppedIn } from './deposit-choice.js'
import { Uploader } from './deposit-upload.js'

/** Turns the plain form into a drop zone. */
export function enhanceUpload(form: HTMLFormElement, onStored: () => Promise<void>): void {
  const uploader = new Uploader(form, onStored)
  const input = uploader.part<HTMLInputElement>('#chosen')
  uploader.part('[data-plain]').hidden = true
  uploader.part('[data-scripted]').hidden = false

  for (const kind of ['files', 'folder']) {
    uploader.part(`#choose-${kind}`).addEventListener('click', () => {
      input.webkitdirectory = kind === 'folder'
      input.click()
    })
  }
  input.addEventListener('change', () => {
    uploader.choose(chosenIn(input))
    input.value = ''
  })

  // On the whole page, since a browser would open a file that is dropped beside the zone.
  const zone = uploader.part('.drop')
  for (const type of ['dragover', 'dragleave', 'drop'] as const) {
    document.addEventListener(type, (event) => {
      if (!event.dataTransfer?.types.includes('Files')) return
      event.preventDefault()
      zone.classList.toggle('ready', type === 'dragover')
      if (type !== 'drop') return
      droppedIn(event.dataTransfer).then(
        (chosen) => uploader.choose(chosen),
        (error) => uploader.refuse(`What was dropped cannot be read: ${String(error)}`),
      )
    })
  }
}
