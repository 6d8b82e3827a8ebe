import { valueLeaf } from 'leafdux'

/** The title that is being typed. It is here and not in its card, which is made anew whenever it changes its lane. */
export class Editor extends valueLeaf<{ id: string; text: string } | null>(null) {}
