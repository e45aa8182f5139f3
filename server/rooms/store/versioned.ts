/** Stored JSON carries a `format` number, and is brought up to date when it is read. */
import { z } from 'zod';

/** Its message completes "… can't be used: ". */
export class Unreadable extends Error {}

/** Takes the JSON of one format to the next. What it returns is checked, so it needn't check. */
export type Migration = (old: Record<string, unknown>) => Record<string, unknown>;

/** One kind of stored JSON. Each kind counts its formats by itself. */
export interface Format<Shape> {
  /** Of the newest format. */
  shape: z.ZodType<Shape>;
  /** The first leads from format 1 to 2, and so on. Adding one raises the format. */
  migrations: readonly Migration[];
}

const versioned = z.looseObject({ format: z.int().min(1) });

const newestOf = ({ migrations }: Format<unknown>) => migrations.length + 1;

export function writeVersioned<Shape extends object>(format: Format<Shape>, value: Shape): string {
  return JSON.stringify({ format: newestOf(format), ...value });
}

export function readVersioned<Shape>(format: Format<Shape>, text: string): Shape {
  try {
    const stored = versioned.parse(JSON.parse(text));
    if (stored.format > newestOf(format)) {
      throw new Unreadable(`a newer Deckhand wrote it, in format ${stored.format}`);
    }
    let json: Record<string, unknown> = stored;
    for (const migrate of format.migrations.slice(stored.format - 1)) json = migrate(json);
    return format.shape.parse(json);
  } catch (error) {
    throw error instanceof Unreadable ? error : new Unreadable('it is damaged');
  }
}
