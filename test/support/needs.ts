/** Skips the running test, with the reason, on a system that can't supply what it needs. */
import { symlinkSync } from 'node:fs';
import { TestRunner } from 'vitest';
import { hasApt, unpackDebian } from '../../scripts/debian.mjs';
import { findTool, toolPath } from '../../scripts/tools.mjs';

/** `.ci/run` sets TEST_SKIP_NOTHING, so that there the test goes on, and fails. */
function skip(reason) {
  if (!process.env.TEST_SKIP_NOTHING) TestRunner.getCurrentTest()?.context.skip(reason);
}

/** Returns the tool's path. */
export function needTool(tool) {
  if (!findTool(tool)) skip(`it needs ${tool}, which is not installed`);
  return toolPath(tool);
}

/** Returns the folder that the package is unpacked in. */
export function needDebianPackage(name) {
  if (!hasApt) skip(`it needs Debian's package ${name}`);
  return unpackDebian(name);
}

export function needUnix(feature) {
  if (process.platform === 'win32') skip(`it needs ${feature}, which Windows lacks`);
}

/** `symlinkSync`, which Windows allows only to administrators and in Developer Mode. */
export function makeSymlink(target, path) {
  try {
    symlinkSync(target, path);
  } catch (error) {
    if (error.code === 'EPERM') skip('it needs the right to make symbolic links');
    throw error;
  }
}
