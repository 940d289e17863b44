export {
  type DataoneOptions,
  type DataoneRepository,
  dataoneRepository,
} from './dataone/repository.js'
export { type DspaceOptions, type DspaceRepository, dspaceRepository } from './dspace/repository.js'
export {
  type NeotomaOptions,
  type NeotomaRepository,
  neotomaRepository,
} from './neotoma/repository.js'
