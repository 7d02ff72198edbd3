// Kinds of setting. One that is useless or harmful without others names them: `.meta({ needs: ["OTHER"] })`.
import { z } from "zod";

export const flag = z.stringbool("must be true or false").default(false);
export const text = z.string().optional();
