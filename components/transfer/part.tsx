import type { PagesPart } from "@/parts/pages";

const PAGE = "/settings/transfer";

export const transfer: PagesPart = {
  settingsTabs: { "Import and export": PAGE },
  DomainsHint: () => (
    <>
      {" You can also "}
      <a href={PAGE} className="link">
        import a list
      </a>
      .
    </>
  ),
};
