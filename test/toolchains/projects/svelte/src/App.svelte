<script lang="ts">
  import { persist } from 'leafdux/persist'
  import { derived } from 'svelte/store'
  import { createStore } from './store'

  const store = createStore()
  persist(store, { storage: localStorage, key: 'app', leaves: { todos: true } })

  const { todos } = store.actions
  const items = store.select('todos.items')
  const remaining = store.select(() => todos.remaining)
  const status = store.select(() => store.status(todos.download))
  const label = derived(status, ({ pending }) => (pending ? 'Downloading' : 'Download'))
</script>

<button onclick={() => todos.add('Water the plants')}>Add</button>
<button onclick={() => todos.download()}>{$label}</button>
<button onclick={() => todos.clear()}>Clear</button>
<p>{$remaining.toFixed()} left</p>
<ul>
  {#each $items as item}
    <li>{item.text}</li>
  {/each}
</ul>
