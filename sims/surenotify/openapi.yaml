openapi: 3.0.3
info:
  title: Surenotify, as mockmail simulates it
  version: "1"
servers: [{url: /}]
security: [{apiKey: []}]
paths:
  /v1/messages:
    post:
      operationId: send
      summary: Send one mail to up to 100 recipients
      requestBody:
        required: true
        content:
          application/json:
            schema:
              type: object
              required: [subject, fromAddress, content, recipients]
              properties:
                subject: {type: string}
                fromName: {type: string}
                fromAddress: {type: string}
                content: {type: string}
                unsubscribedLink: {type: string}
                recipients:
                  type: array
                  minItems: 1
                  maxItems: 100
                  items:
                    type: object
                    required: [address]
                    properties:
                      name: {type: string}
                      address: {type: string}
                      variables: {type: object}
      responses:
        "200":
          description: Who gets the mail, and who does not
          content:
            application/json:
              schema:
                type: object
                additionalProperties: false
                required: [id, success, failure]
                properties:
                  id: {type: string}
                  success:
                    type: array
                    items:
                      type: object
                      additionalProperties: false
                      required: [id, address]
                      properties:
                        id: {type: string, pattern: "^[0-9]{14}-(0-)?[0-9a-f-]{36}$"}
                        address: {type: string}
                  failure: {type: object, additionalProperties: {type: string}}
        "400":
          description: The request is refused whole
          content:
            application/json:
              schema: {type: object, additionalProperties: false, required: [errors], properties: {errors: {type: string}}}
        default: &gateway {$ref: "#/components/responses/Gateway"}
  /v1/events:
    get:
      operationId: events
      summary: The oldest 50 matching events of the last 30 days
      parameters:
        - {name: id, in: query, schema: {type: string}}
        - {name: recipient, in: query, schema: {type: string}}
        - {name: from, in: query, schema: {type: string, format: date-time}}
        - {name: to, in: query, schema: {type: string, format: date-time}}
        - {name: status, in: query, description: "Statuses, with commas between them", schema: {type: string}}
      responses:
        "200":
          description: The events
          content:
            application/json:
              schema:
                type: object
                additionalProperties: false
                required: [logs]
                properties:
                  logs: {type: array, maxItems: 50, items: {$ref: "#/components/schemas/Log"}}
        "400": &badQuery {$ref: "#/components/responses/BadQuery"}
        default: *gateway
  /v1/webhooks: &webhooks
    post:
      summary: Create or replace the webhook of a type
      requestBody:
        required: true
        content:
          application/json:
            schema:
              type: object
              required: [type, url]
              properties:
                type: &type {$ref: "#/components/schemas/Type"}
                url: {type: string}
      responses:
        "200": &outcome {$ref: "#/components/responses/Outcome"}
        "400": *outcome
        default: *gateway
    get:
      summary: List the webhooks
      responses:
        "200":
          description: An array; by a quirk, a lone webhook is an object
          content:
            application/json:
              schema:
                oneOf:
                  - {type: array, items: {$ref: "#/components/schemas/Webhook"}}
                  - {$ref: "#/components/schemas/Webhook"}
        default: *gateway
    delete:
      summary: Delete the webhook of a type
      requestBody:
        required: true
        content:
          application/json:
            schema: {type: object, required: [type], properties: {type: *type}}
      responses: &deleted
        "200": *outcome
        "500": *outcome
        default: *gateway
  /v1/webhook: *webhooks
  /v1/domains/{domain}:
    parameters:
      - {name: domain, in: path, required: true, schema: {type: string}}
    post:
      operationId: create-domain
      summary: Register a sender domain
      responses: &records
        "200": {$ref: "#/components/responses/Records"}
        "400": *badQuery
        default: *gateway
    put:
      operationId: verify-domain
      summary: Check its DNS records
      responses: *records
    delete:
      operationId: delete-domain
      summary: Remove it
      responses: *deleted
components:
  securitySchemes:
    apiKey: {type: apiKey, in: header, name: x-api-key}
  responses:
    Gateway:
      description: A wrong key (403), or a failure in front of the service
      content:
        application/json:
          schema: {type: object, additionalProperties: false, required: [message], properties: {message: {type: string}}}
    BadQuery:
      description: A parameter is wrong
      content:
        application/json:
          schema: {type: object, additionalProperties: false, required: [error], properties: {error: {type: string}}}
    Outcome:
      description: Whether it worked
      content:
        application/json:
          schema:
            type: object
            additionalProperties: false
            required: [success]
            properties:
              success: {type: boolean}
              messages: {type: array, items: {type: string}}
    Records:
      description: The DNS records to publish
      content:
        application/json:
          schema:
            type: array
            items:
              type: object
              additionalProperties: false
              required: [name, value, record_type, valid]
              properties:
                name: {type: string}
                value: {type: string}
                record_type: {type: integer, enum: [0, 1], description: "0 is TXT, 1 is CNAME"}
                valid: {oneOf: [{type: string, enum: ["true", "false"]}, {type: boolean}]}
  schemas:
    Type: {type: integer, enum: [3, 4, 5, 6, 7], description: "delivery, open, click, bounce, complaint"}
    Webhook:
      type: object
      additionalProperties: false
      required: [type, domain, url, createDate]
      properties:
        type: *type
        domain: {type: string}
        url: {type: string}
        createDate: {type: string, format: date-time}
    Log:
      type: object
      additionalProperties: false
      required: [messageId, status, mail, eventTime, rawEvent]
      properties:
        messageId: {type: string}
        status: {type: string, enum: [accept, retry, delivery, open, click, bounce, complaint]}
        eventTime: {type: string, format: date-time}
        mail:
          type: object
          additionalProperties: false
          required: [subject, content, from, to, sender, recipient, variables]
          properties:
            subject: {type: string}
            content: {type: string}
            from: {type: string}
            to: {type: string}
            sender: {type: string}
            recipient: {type: string}
            variables: {type: object}
        rawEvent:
          type: object
          additionalProperties: false
          properties:
            sort: {type: string}
            linkUrl: {type: string}
            clientHeaders: {type: string}
            code: {type: string}
            type: {type: string, enum: ["0", "1"]}
            reason: {type: string}
