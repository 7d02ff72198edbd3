import { type Activity, Undo } from "@fedify/vocab";

/** The activity, or its Undo. */
export const orUndo = (activity: Activity, undone: boolean): Activity =>
  undone
    ? new Undo({
        id: new URL(`${activity.id}/undo`),
        actor: activity.actorId,
        object: activity,
        tos: activity.toIds,
        ccs: activity.ccIds,
      })
    : activity;
