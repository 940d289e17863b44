const button = document.querySelector<HTMLButtonElement>('#copy')
const citation = document.querySelector('#citation')
const status = document.querySelector('#copy-status')

async function copy(source: Element): Promise<string> {
  try {
    await navigator.clipboard.writeText(source.textContent)
    return 'Copied.'
  } catch {
    // A page that is served over plain HTTP has no clipboard.
    getSelection()?.selectAllChildren(source)
    return 'The citation is selected, ready for you to copy.'
  }
}

if (button && citation && status) {
  button.hidden = false
  button.addEventListener('click', () => {
    void copy(citation).then((outcome) => (status.textContent = outcome))
  })
}
