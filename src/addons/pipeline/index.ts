/** @module leafdux/pipeline */

export { ActionRegister, type RegisterDump } from './action-register.js'
export type { ActionPayloadMap, Dispatchers } from './dispatchers.js'
export type { FailureContext, RunContext } from './events.js'
export type { ActionHandler, HandlerInfo, HandlerOptions, PipelineController } from './handler.js'
export type { PipelineMetrics } from './metrics.js'
export type { PipelineResult } from './run.js'
export type { DispatchOptions, HandlerFilter, RunOptions } from './run-options.js'
export type { RegisterSettings } from './settings.js'
