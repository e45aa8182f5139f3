import { useStore } from '../../browser/store.js';
import type { Setting } from '../setting.js';

interface ChoicesProps<Value extends string> {
  id: string;
  legend: string;
  labels: Record<Value, string>;
  setting: Setting<Value>;
  /** The room's own value. */
  saved: Value | undefined;
}

/** Radio buttons for one of the room's settings. */
export function Choices<Value extends string>(props: ChoicesProps<Value>) {
  const { id, legend, labels, setting, saved } = props;
  const chosen = useStore(setting) ?? saved;
  return (
    <fieldset id={id} class="choices">
      <legend class="unseen">{legend}</legend>
      {(Object.keys(labels) as Value[]).map((value) => (
        <label key={value}>
          <input
            type="radio"
            name={id}
            value={value}
            checked={value === chosen}
            onChange={() => setting.change(value)}
          />
          {labels[value]}
        </label>
      ))}
    </fieldset>
  );
}
