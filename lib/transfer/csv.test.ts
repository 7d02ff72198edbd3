import * as fc from "fast-check";
import { expect, test } from "vitest";
import { readCsv, writeCsv } from "./csv";

const TABLE = '#domain,#severity,#public_comment\na.example,suspend,"Café; a, b"\nb.example,silence,\n';
const CELLS = [
  ["a.example", "Café; a, b"],
  ["b.example", ""],
];
const read = (file: string | Buffer) =>
  readCsv(Buffer.from(file), ["#domain", "#public_comment"]).map(({ cells }) => cells);

test.each([
  ["as exported", TABLE],
  ["with a byte-order mark and CRLF", `\ufeff${TABLE.replaceAll("\n", "\r\n")}`],
  ["in UTF-16", Buffer.from(`\ufeff${TABLE}`, "utf16le")],
  ["in big-endian UTF-16 with no mark", Buffer.from(TABLE, "utf16le").swap16()],
  ["in Windows-1252", Buffer.from(TABLE, "latin1")],
  [
    "with semicolons, a title and empty rows",
    'sep=;\nMy list\n\n#domain;#public_comment\n;\na.example;"Café; a, b"\nb.example\n',
  ],
  [
    "with tabs, spaces and other columns first",
    "Public Comment\t DOMAIN \nCafé; a, b\t a.example \n\tb.example",
  ],
])("a table reads the same %s", (_, file) => {
  expect(read(file)).toEqual(CELLS);
});

test("a list with no header keeps its first row, and lines are numbered as in the file", () => {
  expect(readCsv(Buffer.from("a.example\n\nb.example,x"), ["#domain"])).toEqual([
    { line: 1, cells: ["a.example"] },
    { line: 3, cells: ["b.example"] },
  ]);
});

test("a damaged file or a workbook is refused with the cause", () => {
  expect(() => read('#domain\n"a.example\nb.example')).toThrow(/Quote Not Closed.*line/);
  expect(() => read("PK\x03\x04\x14\0\0\0")).toThrow("not a CSV file");
});

test("no cell is written as a formula, and what is written reads back", async () => {
  expect(writeCsv([["=1+1", "@a"]])).toBe("'=1+1,'@a\n");
  const cell = fc.string({ unit: fc.constantFrom(...'=+-@",;|\t\n é字a') }).map((text) => text.trim());
  const rows = fc.array(fc.tuple(cell.filter(Boolean), cell));
  await fc.assert(
    fc.property(
      rows,
      (all) => void expect(read(writeCsv([["#domain", "#public_comment"], ...all]))).toEqual(all),
    ),
    { seed: 1 },
  );
});
