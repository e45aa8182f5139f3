const SLICE = 50;
const NOBODY: ReadonlySet<never> = new Set();

/** Who is in which room, for one transport. */
export class Groups<Member> {
  private readonly byRoom = new Map<string, Set<Member>>();

  add(room: string, member: Member): void {
    this.byRoom.set(room, (this.byRoom.get(room) ?? new Set<Member>()).add(member));
  }

  delete(room: string, member: Member): void {
    const members = this.byRoom.get(room);
    if (members?.delete(member) && members.size === 0) this.byRoom.delete(room);
  }

  in(room: string): ReadonlySet<Member> {
    return this.byRoom.get(room) ?? NOBODY;
  }

  *all(): Iterable<Member> {
    for (const members of this.byRoom.values()) yield* members;
  }

  /** Visits a room's members and pauses often, so that a slide change need not wait for the end. */
  async eachInSlices(room: string, visit: (member: Member) => void): Promise<void> {
    let visited = 0;
    for (const member of this.in(room)) {
      visit(member);
      if (++visited % SLICE === 0) await new Promise(setImmediate);
    }
  }
}
