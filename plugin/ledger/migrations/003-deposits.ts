import type { Knex } from 'knex'

export const up: (db: Knex) => Promise<void> = async () => {}
