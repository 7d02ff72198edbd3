import { isUtf8 } from "node:buffer";
import { type Info, parse } from "csv-parse/sync";
import { stringify } from "csv-stringify/sync";
import { Refusal } from "@/lib/config/refusal";

const DELIMITERS = [",", ";", "\t", "|"];

/** How far down a header may stand, below a title or empty rows. */
const HEADER_LINES = 10;

function decode(bytes: Buffer): string {
  // With or without a byte-order mark, UTF-16 has a zero beside each ASCII letter.
  const zero = bytes.subarray(0, 100).indexOf(0);
  const wide = bytes[0] === 0xfe || (bytes[0] !== 0xff && zero % 2 === 0) ? "utf-16be" : "utf-16le";
  const text = new TextDecoder(zero >= 0 ? wide : isUtf8(bytes) ? "utf-8" : "windows-1252").decode(bytes);
  if (text.includes("\0") || text.startsWith("PK\x03"))
    throw new Refusal("This is not a CSV file. Save it as CSV, in UTF-8.");
  return text.normalize();
}

type Row = { record: string[]; info: Info };

function split(text: string, delimiter: string | string[], lastLine?: number): Row[] {
  const options = { delimiter, record_delimiter: ["\r\n", "\n", "\r"], to_line: lastLine, info: true };
  const lenient = {
    ltrim: true,
    relax_quotes: true,
    relax_column_count: true,
    skip_records_with_empty_values: true,
  };
  return parse(text, {
    ...options,
    ...lenient,
    skip_records_with_error: lastLine !== undefined,
  }) as unknown as Row[];
}

const nameOf = (cell: string): string => cell.toLowerCase().replace(/[^a-z]/g, "");

/** Whether the first lines name this column. */
export const hasColumn = (bytes: Buffer, column: string): boolean =>
  split(decode(bytes), DELIMITERS, HEADER_LINES).some(({ record }) =>
    record.map(nameOf).includes(nameOf(column)),
  );

/** Spreadsheets and `writeCsv` put an apostrophe before text that looks like a formula. */
const clean = (cell = ""): string =>
  cell
    .replace(/[\u200B\uFEFF]/g, "")
    .trim()
    .replace(/^'(?=[=+@-])/, "");

/**
 * The cells of the named columns, in that order, however a spreadsheet saved the file.
 * One with no header is read as a list of values for the first column.
 */
export function readCsv(bytes: Buffer, columns: [string, ...string[]]): { line: number; cells: string[] }[] {
  const text = decode(bytes);
  const isHeader = ({ record }: Row): boolean => record.some((cell) => nameOf(cell) === nameOf(columns[0]));
  try {
    const delimiter = DELIMITERS.find((one) => split(text, one, HEADER_LINES).some(isHeader));
    const rows = split(text, delimiter ?? DELIMITERS);
    const start = delimiter ? rows.findIndex(isHeader) : -1;
    const places = rows[start]
      ? columns.map((column) => rows[start]?.record.map(nameOf).indexOf(nameOf(column)) ?? -1)
      : [0];
    return rows
      .slice(start + 1)
      .map(({ record, info }) => ({ line: info.lines, cells: places.map((place) => clean(record[place])) }));
  } catch (error) {
    throw new Refusal(`This CSV file is damaged. ${(error as Error).message}`);
  }
}

/** A cell that a spreadsheet would run as a formula is written as text. */
export const writeCsv = (rows: string[][]): string => stringify(rows, { escape_formulas: true });
