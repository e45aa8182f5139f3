// Installs the slide engines that the tests run. Does nothing when they are there.
import { fileURLToPath } from 'node:url';
import { hasApt, unpackDebian } from '../../scripts/debian.mjs';
import { installPackages } from '../../scripts/npm-install.mjs';

installPackages(fileURLToPath(new URL('.', import.meta.url)));
if (hasApt) unpackDebian('golang-golang-x-tools');
else console.warn('Without apt, the tests of engines that only Debian has will fail.');
