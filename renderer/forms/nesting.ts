import type { Plugin } from 'vue'
import SchemaField from './SchemaField.vue'
import SchemaForm from './SchemaForm.vue'

declare module 'vue' {
  interface GlobalComponents {
    SchemaField: typeof SchemaField
    SchemaForm: typeof SchemaForm
  }
}

/** A form holds fields that hold forms. They find each other by name, since importing would make a cycle. */
export const nestedForms: Plugin = (app) =>
  app.component('SchemaField', SchemaField).component('SchemaForm', SchemaForm)
