import './app/no-eval'
import '@fontsource-variable/inter/wght.css'
import './styles/tokens.css'
import './styles/base.css'
import { createPinia } from 'pinia'
import { createApp } from 'vue'
import AppWindow from './app/AppWindow.vue'
import { useAppStore } from './app/app-store'
import { nestedForms } from './forms/nesting'

const app = createApp(AppWindow).use(createPinia()).use(nestedForms)
app.config.errorHandler = (error) => {
  console.error(error)
  useAppStore().report(error)
}
app.mount('#app')
