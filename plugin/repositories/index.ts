export {
  type NeotomaOptions,
  type NeotomaRepository,
  neotomaRepository,
} from './neotoma/repository.js'
