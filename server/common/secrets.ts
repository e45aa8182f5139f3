import { createHmac, hash as digest, randomBytes, timingSafeEqual } from 'node:crypto';

export function randomText(bytes = 24): string {
  return randomBytes(bytes).toString('base64url');
}

export function hash(text: string): string {
  return digest('sha256', text);
}

/** A secret that follows from `secret` and `purpose`, and gives neither away. */
export function derive(secret: string, purpose: string): string {
  return createHmac('sha256', secret).update(purpose).digest('base64url');
}

/** Compares in constant time, so that the time taken says nothing about the secret. */
export function sameHash(a: string, b: string): boolean {
  const [left, right] = [Buffer.from(a), Buffer.from(b)];
  return left.length === right.length && timingSafeEqual(left, right);
}
