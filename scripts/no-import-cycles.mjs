// An ESLint rule against import cycles. Unlike the published ones, it counts imports of types,
// since those make code just as hard to follow.
import { existsSync, readFileSync } from 'node:fs';
import { dirname, relative, resolve } from 'node:path';
import ts from 'typescript';

function importsOf(file, known) {
  if (!known.has(file)) {
    const paths = ts
      .preProcessFile(readFileSync(file, 'utf8'))
      .importedFiles.filter(({ fileName }) => fileName.startsWith('.'))
      .map(({ fileName }) => resolve(dirname(file), fileName.replace(/\.js$/, '')))
      .flatMap((path) => [`${path}.ts`, `${path}.tsx`]);
    known.set(file, paths.filter(existsSync));
  }
  return known.get(file);
}

/** The shortest way from a file back to itself, if there is one. */
function cycleThrough(start, known) {
  const ways = new Map([[start, [start]]]);
  for (const [file, way] of ways) {
    for (const next of importsOf(file, known)) {
      if (next === start) return [...way, start];
      if (!ways.has(next)) ways.set(next, [...way, next]);
    }
  }
}

export default {
  meta: { type: 'problem', schema: [] },
  create: (context) => ({
    Program(node) {
      const names = cycleThrough(context.filename, new Map())?.map((file) =>
        relative(context.cwd, file),
      );
      if (names) context.report({ node, message: `Import cycle: ${names.join(' → ')}` });
    },
  }),
};
