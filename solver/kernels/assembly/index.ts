// Every kernel starts with (task, tasks) and does that share of the work. None has static data or allocates:
// all threads run in one memory, which the TypeScript side lays out. Addresses are unsigned, as they pass 2 GB.
export * from './cholesky-factor'
export * from './cholesky-solve'
export * from './convolution'
export * from './unrolled-elements'
export * from './vectors'
