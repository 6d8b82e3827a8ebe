import { figure } from './report.js'
import { names, tables } from './rows.js'

const [WIDTH, LEFT, BAR, DECADE] = [760, 130, 17, 92]
// The scale starts at 10 to this power, in microseconds.
const LOWEST = -2

/** Draws the time of an update for each contender, on a logarithmic scale. */
export function drawChart(figureOf) {
  const x = (value) => LEFT + (Math.log10(value) - LOWEST) * DECADE
  const text = (left, top, content, more = '') => `<text x="${left.toFixed(1)}" y="${top}"${more}>${content}</text>`
  const shapes = []
  let top = 50
  for (const [id, { title, contenders }] of Object.entries(tables.updates)) {
    if (contenders.length < 2) continue
    shapes.push(text(12, (top += 24), title.replaceAll('`', ''), ' font-weight="600"'))
    top += 7
    for (const contender of contenders) {
      const value = figureOf('bundled', id, contender)
      const fill = contender === 'leafdux' ? '#1a7f4b' : '#b4bcc4'
      shapes.push(
        text(LEFT - 8, top + 11, names[contender], ' text-anchor="end"'),
        `<rect x="${LEFT}" y="${top}" width="${(x(value) - LEFT).toFixed(1)}" height="${BAR - 3}" rx="2" fill="${fill}"/>`,
        text(x(value) + 6, top + 11, figure(value, 'µs')),
      )
      top += BAR
    }
  }
  const grid = [0.1, 1, 10, 100, 1000, 10_000].flatMap((value) => [
    `<path d="M${x(value)} 54V${top + 4}" stroke="#e8ebee"/>`,
    text(x(value), 48, figure(value, 'µs'), ' text-anchor="middle" fill="#66707a"'),
  ])
  return [
    `<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 ${WIDTH} ${top + 14}" font-family="sans-serif" font-size="12" fill="#1f2428">`,
    '<rect width="100%" height="100%" fill="#fff"/>',
    text(
      12,
      22,
      'One update, with telling its observer. Shorter is better; each line is ten times the last.',
      ' font-size="14"',
    ),
    ...grid,
    ...shapes,
    '</svg>\n',
  ].join('\n')
}
