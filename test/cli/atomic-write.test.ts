import { readdirSync, readFileSync } from 'node:fs';
import { rename } from 'node:fs/promises';
import { join } from 'node:path';
import { expect, test, vi } from 'vitest';
import { writeAtomically } from '../../server/common/atomic-write.js';
import { tempFolder } from '../support/folders.js';

vi.mock('node:fs/promises', async (original) => {
  const real = await original();
  return { ...real, rename: vi.fn(real.rename) };
});

const failOnce = (code) => rename.mockRejectedValueOnce(Object.assign(new Error(code), { code }));

test('a file that an antivirus holds for a moment is still replaced', async () => {
  const path = join(tempFolder({ 'owner.json': 'old' }), 'owner.json');
  ['EPERM', 'EBUSY', 'EACCES'].forEach(failOnce);
  await writeAtomically(path, 'new');
  expect(readFileSync(path, 'utf8')).toBe('new');
});

test('any other failure is reported at once, and the old file stays', async () => {
  const folder = tempFolder({ 'owner.json': 'old' });
  failOnce('ENOSPC');
  await expect(writeAtomically(join(folder, 'owner.json'), 'new')).rejects.toThrow('ENOSPC');
  expect(readdirSync(folder)).toEqual(['owner.json']);
  expect(readFileSync(join(folder, 'owner.json'), 'utf8')).toBe('old');
});
