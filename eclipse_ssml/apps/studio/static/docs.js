import { element, request } from "./common.js";

const api = await (await request("/openapi.json")).json();
const main = document.querySelector("main");
for (const [path, methods] of Object.entries(api.paths)) {
  for (const [method, operation] of Object.entries(methods)) {
    main.append(element("h2", {}, `${method.toUpperCase()} ${path}`), element("p", {}, operation.description));
    const name = operation.requestBody?.content["application/json"].schema.$ref?.split("/").pop();
    const { properties = {}, required = [] } = api.components.schemas[name] ?? {};
    const fields = Object.entries(properties).map(([field, schema]) => {
      const usual = schema.default == null ? "" : `default: ${schema.default}`;
      const notes = [required.includes(field) && "required", schema.description, schema.enum?.join(", "), usual];
      return element("li", {}, element("code", {}, field), " ", notes.filter(Boolean).join("; "));
    });
    if (fields.length) main.append(element("ul", {}, ...fields));
  }
}
