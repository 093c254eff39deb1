<template>
  <svg viewBox="0 0 40 40" width="40" height="40" aria-hidden="true">
    <rect width="40" height="40" rx="10" fill="var(--accent)" />
    <path
      d="M10 11h8.5L31 20l-12.5 9H10M10 11l9.5 9L10 29m8.5-18 1 9-1 9"
      fill="none"
      stroke="var(--on-accent)"
      stroke-width="2.6"
      stroke-linecap="round"
      stroke-linejoin="round"
    />
  </svg>
</template>
