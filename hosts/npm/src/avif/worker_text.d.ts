/** worker/index.js with all that it imports, as one classic script. build.js makes it. */
export const WORKER_TEXT: string;
