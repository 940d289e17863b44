import { STATUS_CODES } from 'node:http'
import { type Answer, Refusal } from '../api.js'

const TITLES: Record<number, string> = {
  401: 'Bad credentials.',
  403: 'You are not authorized to access this resource.',
  404: "The resource you are looking for doesn't exist.",
  405: 'Method not allowed',
  409: 'The resource already exists.',
}

export function json(status: number, document: object): Answer {
  const headers = { 'content-type': 'application/json; charset=utf-8' }
  return { status, headers, body: JSON.stringify(document) }
}

export function error(status: number, title = TITLES[status] ?? STATUS_CODES[status]): Answer {
  return json(status, { errors: [{ status: String(status), title }] })
}

export function refusal(status: number, title?: string): Refusal {
  return new Refusal(error(status, title))
}
