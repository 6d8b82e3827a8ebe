<script setup lang="ts">
import { persist } from 'leafdux/persist'
import { useStatus, useValue } from 'leafdux/vue'
import { computed, reactive } from 'vue'
import { createStore } from './store.ts'

const { store } = reactive({ store: createStore() })
persist(store, { storage: localStorage, key: 'app', leaves: { todos: true } })

const { todos } = store.actions
const items = useValue(
  store,
  computed(() => ['todos', 'items'] as const),
)
const remaining = useValue(store, () => todos.remaining)
const status = useStatus(store, todos.download)
</script>

<template>
  <button @click="todos.add('Water the plants')">Add</button>
  <button @click="todos.download()">{{ status.pending ? 'Downloading' : 'Download' }}</button>
  <button @click="todos.clear()">Clear</button>
  <p>{{ remaining }} left</p>
  <ul>
    <li v-for="(item, index) in items" :key="index">{{ item.text }}</li>
  </ul>
</template>
