<script setup lang="ts">
import { useStudyStore } from '../study/study-store'
import { useAppStore } from './app-store'
import { bridge } from './bridge'

const app = useAppStore()
const store = useStudyStore()

app.attempt(async () => {
  app.startup = await bridge.call('start', {})
  app.preferences = app.startup.preferences
  store.load(app.startup.document)
})
</script>

<template>
  <main>{{ store.document?.name }}</main>
</template>
