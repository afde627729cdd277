import { ask, byId, element } from "./common.js";

const api = await ask("/openapi.json");
const OUTPUTS = { "/v1/speech": " -o out.wav", "/v1/audio/speech": " -o out.mp3" };

function fields({ properties = {}, required = [] }) {
  return Object.entries(properties).map(([field, schema]) => {
    const usual = schema.default == null ? "" : `default: ${schema.default}`;
    const choices = (schema.enum ?? schema.anyOf?.[0].enum)?.join(", ");
    const notes = [required.includes(field) && "required", schema.description, choices, usual];
    return element("li", {}, element("code", {}, field), " ", notes.filter(Boolean).join("; "));
  });
}

function example(path, method, body) {
  if (method === "get" && !path.includes("{")) return `curl ${location.origin}${path}`;
  return body && `curl ${location.origin}${path} -H 'Content-Type: application/json' -d '${JSON.stringify(body)}'${OUTPUTS[path] ?? ""}`;
}

for (const [path, methods] of Object.entries(api.paths)) {
  for (const [method, operation] of Object.entries(methods)) {
    const name = operation.requestBody?.content["application/json"].schema.$ref?.split("/").pop();
    const schema = api.components.schemas[name] ?? {};
    const command = example(path, method, schema.examples?.[0]);
    const card = element("section", { className: "card" }, element("h2", {}, `${method.toUpperCase()} ${path}`), element("p", {}, operation.description));
    card.append(...(command ? [element("pre", {}, command)] : []), element("ul", {}, ...fields(schema)));
    byId("errors").before(card);
  }
}
