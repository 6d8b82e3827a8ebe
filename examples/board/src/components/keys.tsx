const keys = [
  [['↑', '↓', '←', '→'], 'Go to a task'],
  [['Shift', '←', '→'], 'Move it'],
  [['Space'], 'Complete'],
  [['Enter'], 'Edit'],
  [['Delete'], 'Delete'],
  [['Ctrl', 'Z'], 'Undo'],
  [['Ctrl', 'Shift', 'Z'], 'Redo'],
] as const

export function Keys() {
  return (
    <section className="keys" aria-label="Keyboard">
      <h2>Keyboard</h2>
      <dl>
        {keys.map(([combination, meaning]) => (
          <div key={meaning}>
            <dt>{meaning}</dt>
            <dd>
              {combination.map((key) => (
                <kbd key={key}>{key}</kbd>
              ))}
            </dd>
          </div>
        ))}
      </dl>
    </section>
  )
}
