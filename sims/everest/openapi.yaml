openapi: 3.0.3
info:
  title: Everest's universal endpoint, as mockmail simulates it
  version: "1"
servers: [{url: /}]
paths:
  /webhooks/{integrationKey}:
    post:
      operationId: events
      summary: Take in a batch of events
      security: [{}, {bearer: []}]
      parameters:
        - {name: integrationKey, in: path, required: true, schema: {type: string, minLength: 32, maxLength: 32}}
      requestBody:
        required: true
        content:
          application/json:
            schema: {type: array, items: {$ref: "#/components/schemas/Event"}}
      responses:
        "200": {description: "Empty, even if everything was discarded"}
        "400":
          description: Only by a quirk or a fault
          content:
            application/json:
              schema:
                type: object
                additionalProperties: false
                required: [errors]
                properties:
                  errors:
                    type: array
                    items:
                      type: object
                      additionalProperties: false
                      required: [scope, reason]
                      properties:
                        scope: {type: string, enum: [body, event, field]}
                        index: {type: integer}
                        field: {type: string}
                        reason: {type: string}
        "401": {description: The account's bearer token is missing or wrong}
        "404": {description: The integration key is unknown}
        default: {description: Empty}
components:
  securitySchemes:
    bearer: {type: http, scheme: bearer}
  schemas:
    Event:
      type: object
      description: Any other key moves into properties
      required: [event]
      properties:
        event: {type: string, enum: [created, delivered, deferred, filtered, bounced, read, click, unsubscribed, complained]}
        eventTime: {type: integer, format: int64, description: Milliseconds since 1970}
        sendTime: {type: integer, format: int64, description: Milliseconds since 1970}
        attempts: {type: integer}
        bounceCode: {type: integer}
        method: {type: string, enum: [http, smtp]}
        tags: {type: array, items: {type: string}}
        properties: {type: object}
        messageId: {type: string}
        from: {type: string}
        to: {type: string}
        subject: {type: string}
        ip: {type: string}
        smtpFrom: {type: string}
        smtpTo: {type: string}
        smtpLog: {type: string}
        deviceIP: {type: string}
        dkimDomain: {type: string}
        dkimResult: {type: string}
        spfDomain: {type: string}
        spfResult: {type: string}
        fblDomain: {type: string}
        reason: {type: string}
        url: {type: string}
        userAgent: {type: string}
