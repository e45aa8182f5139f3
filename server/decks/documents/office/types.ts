/** A slide that is not hidden. */
export interface OfficeSlide {
  title: string;
  /** HTML. */
  notes: string;
}

export type OfficeCalls = {
  /** `name` is for messages. */
  read(file: { path: string; name: string }): OfficeSlide[];
};
