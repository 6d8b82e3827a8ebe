import { valueLeaf } from 'leafdux'

/** Asks the server to fail, so that there is an error to look at. */
export class Outage extends valueLeaf(false) {}
