/** `toLocaleString` would look the locale up again for each number. */
export const formatCount = new Intl.NumberFormat().format
