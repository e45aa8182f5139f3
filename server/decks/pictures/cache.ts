/** Keeps the most recently used pictures, up to a total size. */
export class PictureCache {
  private readonly pictures = new Map<string, Buffer>();
  private bytes = 0;

  constructor(readonly budgetBytes: number) {}

  get(name: string): Buffer | undefined {
    const picture = this.pictures.get(name);
    if (picture && this.pictures.delete(name)) this.pictures.set(name, picture);
    return picture;
  }

  add(name: string, picture: Buffer): void {
    this.bytes += picture.length;
    for (const [oldest, { length }] of this.pictures) {
      if (this.bytes <= this.budgetBytes) break;
      this.pictures.delete(oldest);
      this.bytes -= length;
    }
    this.pictures.set(name, picture);
  }
}
