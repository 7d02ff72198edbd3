import { clientAddress, origin } from "@/lib/config/env";
import { isRefusal, Refusal } from "@/lib/config/refusal";
import type { App } from "@/lib/db/schema/api";
import type { Entity } from "../entities";
import type { Call, Routes } from "../route";
import { findApp, OAuthRefusal, registerApp } from "./apps";
import { SCOPES } from "./scopes";
import { authenticateApp, grantToken, revoke } from "./tokens";

const toApp = ({ id, name, website, scopes, redirectUris }: App): Entity => ({
  id,
  name,
  website,
  scopes,
  redirect_uri: redirectUris.join("\n"),
  redirect_uris: redirectUris,
});

/** A route that an app calls with its secret. Its errors have OAuth's shape. */
const asApp =
  (run: (app: App, params: unknown) => Promise<Entity>) =>
  async ({ request, params }: Call): Promise<Entity | Response> => {
    try {
      return await run(await authenticateApp(request.headers, params), params);
    } catch (error) {
      if (!isRefusal(error)) throw error;
      const { code = "invalid_request", status = error.status === 429 ? 429 : 400 } =
        error instanceof OAuthRefusal ? error : {};
      return Response.json({ error: code, error_description: error.message }, { status });
    }
  };

export const oauthRoutes: Routes = {
  "POST /api/v1/apps public": async ({ params, request }) => {
    const { app, secret } = await registerApp(params, clientAddress(request.headers));
    return { ...toApp(app), client_id: app.id, client_secret: secret, client_secret_expires_at: 0 };
  },
  "GET /api/v1/apps/verify_credentials public": async ({ appId }) => {
    const app = await findApp(appId);
    if (!app) throw new Refusal("This needs a token that was given to an app.", 401);
    return toApp(app);
  },
  "POST /oauth/token public": asApp(async (app, params) => {
    const { token, scopes } = await grantToken(app, params);
    const createdAt = Math.floor(Date.now() / 1000);
    return { access_token: token, token_type: "Bearer", scope: scopes.join(" "), created_at: createdAt };
  }),
  "POST /oauth/revoke public": asApp((app, params) => revoke(app, params).then(() => ({}))),
  "GET /.well-known/oauth-authorization-server public": () => ({
    issuer: `${origin()}/`,
    authorization_endpoint: `${origin()}/oauth/authorize`,
    token_endpoint: `${origin()}/oauth/token`,
    revocation_endpoint: `${origin()}/oauth/revoke`,
    app_registration_endpoint: `${origin()}/api/v1/apps`,
    scopes_supported: SCOPES,
    response_types_supported: ["code"],
    response_modes_supported: ["query"],
    grant_types_supported: ["authorization_code", "client_credentials"],
    token_endpoint_auth_methods_supported: ["client_secret_basic", "client_secret_post"],
    code_challenge_methods_supported: ["S256"],
  }),
};
