import js from '@eslint/js'
import vue from 'eslint-plugin-vue'
import globals from 'globals'
import typescript from 'typescript-eslint'

export default typescript.config(
  { ignores: ['out/', 'release/', 'results/', 'solver/kernels/generated', 'test/compatibility/release-*'] },
  js.configs.recommended,
  typescript.configs.recommended,
  vue.configs['flat/essential'],
  {
    languageOptions: { globals: globals.node },
    rules: { eqeqeq: 'error', 'no-eval': 'error', 'no-implied-eval': 'error', 'no-new-func': 'error' },
  },
  {
    files: ['{solver,main,renderer}/**/*.{ts,vue}'],
    rules: { '@typescript-eslint/explicit-function-return-type': ['error', { allowExpressions: true }] },
  },
  {
    files: ['solver/{analysis,multibody}/**', 'solver/fem/{boundary,materials}/**'],
    rules: {
      'no-restricted-properties': [
        'error',
        { property: 'grid', message: 'Ask the discretization, which need not be a grid.' },
        { property: 'optimization', message: "Only optimize/ and run/ read the optimizer's settings." },
      ],
    },
  },
  { files: ['renderer/**', 'test/window/**'], languageOptions: { globals: globals.browser } },
  {
    files: ['**/*.vue'],
    languageOptions: { parserOptions: { parser: typescript.parser } },
    rules: { 'vue/no-v-html': 'error' },
  },
)
