openapi: 3.0.3
info:
  title: Experian QAS Email Validate, as mockmail simulates it
  version: "2"
servers: [{url: /}]
paths:
  /v2/validity/{address}:
    get:
      operationId: validate
      summary: Validate one address
      description: A page in a browser leaves out the key, and is known by its Referer.
      security: [{key: []}, {}]
      parameters:
        - {name: address, in: path, required: true, schema: {type: string}}
        - {name: timeout, in: query, required: true, description: "Seconds, truncated to 3 to 15", schema: {type: integer}}
        - {name: accept-header, in: query, description: Stands in for Accept, schema: {type: string}}
        - {name: verbose_output, in: query, schema: {type: boolean}}
        - {name: callback, in: query, description: The function of a JSONP reply, schema: {type: string}}
      responses:
        "200":
          description: The result
          content:
            application/json:
              schema:
                type: object
                xml: {name: validity}
                additionalProperties: false
                required: [address, result]
                properties:
                  address: {type: string}
                  result: {type: string, enum: [verified, disposable, unreachable, illegitimate, undeliverable, unknown]}
                  role: {type: boolean, enum: [true]}
                  full: {type: boolean, enum: [true]}
                  timeout: {type: boolean, enum: [true]}
                  retry: {type: integer, minimum: 1}
                  corrections: {type: array, minItems: 1, items: {type: string}}
                  verbose_output: {type: string}
            application/xml: {}
            application/javascript: {}
        "202": {description: Only by a fault}
        default:
          description: 400, 401, 429, or a fault
          content:
            application/json:
              schema: {type: object, additionalProperties: false, required: [error], properties: {error: {type: string}}}
            application/xml: {}
components:
  securitySchemes:
    key: {type: apiKey, in: query, name: key}
