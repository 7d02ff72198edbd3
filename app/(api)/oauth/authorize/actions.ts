"use server";

import { anyone, type FormAction } from "@/components/action";
import { signOut } from "@/lib/accounts/session";

/** The consent page is then drawn again, which sends a visitor to sign in. */
export const switchAccountAction: FormAction = anyone(signOut);
