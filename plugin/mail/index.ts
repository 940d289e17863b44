import type { Part, Service } from '../service.js'

export const openMail: (service: Service) => Part = () => ({ start() {}, async stop() {} })
