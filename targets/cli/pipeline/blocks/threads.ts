/** The file that starts a second thread. Only the built command line has one. */
export const threads: { program?: string } = {};
