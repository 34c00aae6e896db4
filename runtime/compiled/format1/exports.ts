// Code of format 1 imports these two, and stores them in its statements. The database does their work by itself.
export const finishedSql = undefined;
export const bulkWriter = undefined;
