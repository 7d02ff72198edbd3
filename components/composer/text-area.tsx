import { type ComponentProps, type KeyboardEvent, type ReactNode, useId, useRef, useState } from "react";
import { Picture } from "@/components/ui/picture";
import type { Suggestion } from "./suggest";
import { tokenAtEnd, useSuggestions } from "./use-suggestions";

type Props = Omit<ComponentProps<"textarea">, "value"> & { value: string; onValue: (value: string) => void };

const TEXT = "w-full py-1 font-serif text-lg/relaxed";

/** The composer's text, with a list box of completions under the line that is being typed. */
export function TextArea({ onValue, className, ...props }: Props): ReactNode {
  const id = useId();
  const area = useRef<HTMLTextAreaElement>(null);
  // Typing sets it. Moving away or dismissing the list clears it.
  const [typing, setTyping] = useState<{ caret: number; scrollTop: number }>();
  const [picked, setPicked] = useState(0);
  const before = props.value.slice(0, typing?.caret ?? 0);
  const token = tokenAtEnd(before);
  const options = useSuggestions(token);
  const isOpen = options.length > 0;
  const active = Math.min(picked, options.length - 1);

  function accept({ value }: Suggestion) {
    if (!area.current) return;
    const end = before.length + Number(props.value[before.length] === " ");
    area.current.setRangeText(`${value} `, before.length - token.length, end, "end");
    onValue(area.current.value);
    setTyping(undefined);
  }

  function onKeyDown(event: KeyboardEvent) {
    const { key, shiftKey, ctrlKey, metaKey, altKey, nativeEvent } = event;
    const option = options[active];
    // An input method has its own use for these keys.
    if (!option || nativeEvent.isComposing || shiftKey || ctrlKey || metaKey || altKey) return;
    if (key === "ArrowDown") setPicked((active + 1) % options.length);
    else if (key === "ArrowUp") setPicked((active || options.length) - 1);
    else if (key === "Enter" || key === "Tab") accept(option);
    else if (key === "Escape") setTyping(undefined);
    else return;
    event.preventDefault();
  }

  return (
    <div hidden={props.hidden} className="relative grid">
      <textarea
        {...props}
        ref={area}
        dir="auto"
        aria-autocomplete="list"
        aria-controls={isOpen ? id : undefined}
        aria-activedescendant={isOpen ? `${id}-${active}` : undefined}
        className={`${TEXT} field-sizing-content outline-hidden placeholder:text-muted supports-[field-sizing:content]:resize-none ${className}`}
        onChange={({ target: { value, selectionEnd, scrollTop } }) => {
          onValue(value);
          setTyping({ caret: selectionEnd, scrollTop });
          setPicked(0);
        }}
        onSelect={({ currentTarget: { selectionStart } }) =>
          setTyping((now) => (now?.caret === selectionStart ? now : undefined))
        }
        onBlur={() => setTyping(undefined)}
        onKeyDown={onKeyDown}
      />
      <span aria-live="polite" className="sr-only">
        {isOpen && `Suggestions: ${options.length}. Choose with the arrow keys and Enter.`}
      </span>
      {isOpen && (
        <div
          className="pointer-events-none absolute inset-x-0 z-10"
          style={{ top: -(typing?.scrollTop ?? 0) }}
        >
          {/* An unseen copy of the text up to the caret pushes the list down to its line. */}
          <div className={`${TEXT} invisible whitespace-pre-wrap`}>{before}</div>
          <div
            id={id}
            role="listbox"
            aria-label="Suggestions"
            className="card pointer-events-auto w-fit min-w-44 max-w-3/4 p-1.5 shadow-xl"
            // Keeps the focus, and a phone's keyboard, in the text.
            onMouseDown={(event) => event.preventDefault()}
          >
            {options.map((option, index) => (
              // biome-ignore lint/a11y/useKeyWithClickEvents: the text area keeps the focus and takes the keys
              <div
                key={`${option.value} ${option.detail}`}
                id={`${id}-${index}`}
                role="option"
                tabIndex={-1}
                aria-selected={index === active}
                className="menu-item min-h-11 cursor-pointer gap-2 aria-selected:bg-accent-wash forced-colors:aria-selected:outline"
                onClick={() => accept(option)}
              >
                {option.imageUrl && (
                  <Picture
                    src={option.imageUrl}
                    alt=""
                    className="size-6 shrink-0 rounded-md object-contain"
                  />
                )}
                <span className="flex min-w-0 flex-wrap gap-x-2 py-1">
                  <bdi className="font-medium">{option.value}</bdi>{" "}
                  <bdi className="truncate text-muted">{option.detail}</bdi>
                </span>
              </div>
            ))}
          </div>
        </div>
      )}
    </div>
  );
}
