openapi: 3.0.3
info:
  title: LINK Mobility's e-mail API, as mockmail simulates it
  version: 1.0.2
servers: [{url: /}]
security: [{basic: []}]
paths:
  /email/v1/send:
    post:
      operationId: send
      summary: Queue ready-made mails
      requestBody:
        required: true
        content:
          application/json:
            schema:
              type: array
              minItems: 1
              items:
                allOf:
                  - $ref: "#/components/schemas/Envelope"
                  - {type: object, required: [data], properties: {data: {type: string, description: An RFC 2822 message}}}
      responses: &queued
        "200":
          description: One receipt per mail, in the order of the request
          content:
            application/json:
              schema:
                type: array
                items:
                  type: object
                  additionalProperties: false
                  required: [messageId, refId, resultCode, resultDescription]
                  properties:
                    messageId: &id {type: string, pattern: "^[A-Za-z0-9+/]{24}$"}
                    refId: {type: string}
                    resultCode: {type: integer, enum: [1000]}
                    resultDescription: {type: string}
        default: {$ref: "#/components/responses/Error"}
  /email/v1/compose:
    post:
      operationId: compose
      summary: Build mails from zips and queue them
      requestBody:
        required: true
        content:
          application/json:
            schema:
              type: array
              minItems: 1
              items:
                allOf:
                  - $ref: "#/components/schemas/Envelope"
                  - type: object
                    required: [content, bodyDocuments]
                    properties:
                      bodyDocuments: {type: array, minItems: 1, items: {type: string}}
                      content:
                        type: object
                        required: [type, subject, data]
                        properties:
                          type: {type: string, enum: [EMAIL]}
                          subject: {type: string}
                          data: {type: string, format: byte, description: A zip}
      responses: *queued
  /email/v1/platform/{platformId}/partner/{platformPartnerId}/ref/{refId}:
    get:
      operationId: status
      summary: The latest result of the newest mail with a refId
      parameters:
        - {name: platformId, in: path, required: true, schema: {type: string}}
        - {name: platformPartnerId, in: path, required: true, schema: {type: string}}
        - {name: refId, in: path, required: true, schema: {type: string}}
      responses:
        "200":
          description: An EmailDeliveryReport
          content:
            application/json:
              schema:
                type: object
                additionalProperties: false
                required: [timestamp, messageId, refId, resultCode, resultDescription, customParameters]
                properties:
                  timestamp: {type: string, format: date-time}
                  messageId: *id
                  refId: {type: string}
                  resultCode: {type: integer}
                  resultDescription: {type: string}
                  customParameters: {$ref: "#/components/schemas/KeyValue"}
        default: {$ref: "#/components/responses/Error"}
components:
  securitySchemes:
    basic: {type: http, scheme: basic}
  responses:
    Error:
      description: 401 or 403 with 2000, or 400 or 404 with 3000 to 3005
      content:
        application/json:
          schema:
            type: object
            additionalProperties: false
            required: [status, description, translatedDescription]
            properties:
              status: {type: integer}
              description: {type: string}
              translatedDescription: {type: string, nullable: true}
  schemas:
    KeyValue: {type: object, additionalProperties: {type: string}}
    Envelope:
      type: object
      required: [fromAddress, toAddress, refId, platformId, platformPartnerId, gateIds]
      properties:
        fromAddress: {type: string}
        fromName: {type: string}
        toAddress: {type: string}
        toName: {type: string}
        startTime: {type: string, format: date-time}
        absoluteValidityTime: {type: string, format: date-time}
        relativeValidityTime: {type: integer, format: int64, description: Milliseconds}
        refId: {type: string}
        platformId: {type: string}
        platformPartnerId: {type: string}
        customParameters: {$ref: "#/components/schemas/KeyValue"}
        customParemeters: {$ref: "#/components/schemas/KeyValue"}
        gateIds: {type: array, description: It can be empty, items: {type: string}}
