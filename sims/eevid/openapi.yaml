openapi: 3.0.3
info:
  title: eEvidence's JSON service, as mockmail simulates it
  version: "1"
servers: [{url: /}]
paths:
  /srv/jlist/{key}/{start}/{end}:
    get:
      summary: Up to 10,000 records whose status is not S, newest first
      parameters: &range
        - &key {name: key, in: path, required: true, schema: {type: string}}
        - {name: start, in: path, required: true, schema: {type: string, pattern: "^[0-9]{8}$"}}
        - {name: end, in: path, required: true, schema: {type: string, pattern: "^[0-9]{8}$"}}
      responses: &list
        "200":
          description: The records, or an error
          content:
            application/json:
              schema:
                oneOf:
                  - &records {type: array, maxItems: 10000, items: {$ref: "#/components/schemas/Record"}}
                  - $ref: "#/components/schemas/Error"
        default: {$ref: "#/components/responses/Error"}
  /srv/jlist/{key}/{start}/{end}/full:
    get: {summary: "Up to 10,000 records of any status", parameters: *range, responses: *list}
  /srv/jdemolist/{key}/{start}/{end}:
    get: {summary: "As jlist, but 5 records at most", parameters: *range, responses: *list}
  /srv/jdemolist/{key}/{start}/{end}/full:
    get: {summary: "As jlist with full, but 5 records at most", parameters: *range, responses: *list}
  /srv/search/{key}/{field}/{value}:
    get:
      summary: The newest record with an id or an X-eEvid-SourceID
      parameters:
        - *key
        - {name: field, in: path, required: true, schema: {type: string, enum: [xfield, eevid]}}
        - {name: value, in: path, required: true, schema: {type: string}}
      responses:
        "200":
          description: The record (by a quirk, an array), or an error
          content:
            application/json:
              schema:
                oneOf:
                  - $ref: "#/components/schemas/Record"
                  - *records
                  - $ref: "#/components/schemas/Error"
        default: {$ref: "#/components/responses/Error"}
components:
  responses:
    Error:
      description: A fault, or by a quirk any error
      content:
        application/json:
          schema: {$ref: "#/components/schemas/Error"}
  schemas:
    Error:
      type: object
      additionalProperties: false
      required: [id, error]
      properties:
        id: {type: string, enum: ["-1"]}
        error: {type: string}
        value: {type: string}
    Record:
      type: object
      additionalProperties: false
      required: [id, type, xfield, date, subject, to, af, rcode, rlog, status, tx_id]
      properties:
        id: {type: string, pattern: "^[0-9A-F]{12}$"}
        type: {type: string, enum: [OUT, IN, FILE]}
        xfield: {type: string, maxLength: 60}
        date: {type: string, pattern: "^[0-9]{4}-[0-9]{2}-[0-9]{2} [0-9]{2}:[0-9]{2}:[0-9]{2}$"}
        subject: {type: string}
        to: {type: string}
        af: {type: array, items: {type: string}}
        rcode: {type: integer, enum: [250, 421, 450, 500]}
        rlog: {type: string}
        status: {type: string, enum: [S, D, P, E, H]}
        tx_id: {type: string}
