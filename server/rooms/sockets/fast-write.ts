export type { Outlet } from './outlet.js';
