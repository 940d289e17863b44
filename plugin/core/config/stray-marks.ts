const QUOTES = /^["'“”‘’„]|["'“”‘’]$/g

/**
 * Other formats have quotes and comments after a value, and a properties file has neither.
 * Says so, as a sentence to add to a refusal, where the value has them.
 */
export function explainStrayMarks(text: string, isValid: (text: string) => boolean): string {
  const [beforeMark = ''] = text.split('#', 1)
  const commentAt = text.search(/\s#/)
  const uncommented = (commentAt >= 0 ? text.slice(0, commentAt) : text).trim()
  const hasComment = commentAt >= 0 || (beforeMark !== text && isValid(beforeMark))
  const bare = (commentAt < 0 && hasComment ? beforeMark : uncommented).replace(QUOTES, '').trim()
  const hasQuotes = uncommented.search(QUOTES) >= 0
  if (!hasQuotes && !hasComment) return ''

  const marks = [hasQuotes && 'the quotes', hasComment && 'the # comment'].filter(Boolean)
  const steps = [
    hasQuotes && 'remove the quotes',
    hasComment && 'put the comment on a line of its own',
  ].filter(Boolean)
  const cause = isValid(bare) ? 'The cause is' : 'One cause is'
  return `. ${cause} ${marks.join(' and ')}, which ${hasQuotes ? 'count' : 'counts'} as part of the value: ${steps.join(', and ')}.`
}
