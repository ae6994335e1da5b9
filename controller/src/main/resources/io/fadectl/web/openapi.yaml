openapi: 3.1.0
info:
  title: fadectl run control
  version: '1'
  description: >-
    Served by "fadectl run --http" and "fadectl serve". A change takes effect at the first frame that has not been sent,
    about one lead later, and its answer names that frame. Later releases may add keys to answers.

    On a server the paths act on the case that was loaded last. While a client holds the bench, only requests with its lease
    in the header Fadectl-Lease may change anything. Each request with that header renews the lease.
security: [{}, {token: []}]
paths:
  /api/status:
    get:
      summary: Where the run stands
      responses:
        '200':
          description: The status
          content:
            application/json:
              schema: {oneOf: [{$ref: '#/components/schemas/Status'}, {$ref: '#/components/schemas/Idle'}]}
        4XX: {$ref: '#/components/responses/Refusal'}
  /api/report:
    get:
      summary: The run's report so far, with its changes
      responses:
        '200': {description: As "run --report" writes it, content: {application/json: {schema: {type: object}}}}
        4XX: {$ref: '#/components/responses/Refusal'}
  /api/links:
    get:
      summary: The first 4,096 links at the current frame
      responses:
        '200':
          description: The links
          content: {application/json: {schema: {type: array, items: {$ref: '#/components/schemas/Link'}}}}
        4XX: {$ref: '#/components/responses/Refusal'}
  /api/link:
    get:
      summary: One link's recent past, frequency response and CDF
      parameters: [{name: name, in: query, required: true, schema: {type: string}, example: 'tx1:rx1'}]
      responses:
        '200': {description: The link, content: {application/json: {schema: {$ref: '#/components/schemas/LinkDetail'}}}}
        4XX: {$ref: '#/components/responses/Refusal'}
  /api/floor-plan:
    get:
      summary: Where the nodes are now, with a line for the link that is named; 404 if none has a position
      parameters: [{name: link, in: query, schema: {type: string}}]
      responses:
        '200': {description: A picture, content: {image/svg+xml: {schema: {type: string}}}}
        4XX: {$ref: '#/components/responses/Refusal'}
  /api/events:
    get:
      summary: Server-sent events, up to ten times a second
      description: >-
        The events "status", "links" and, for the link that is named, "link" carry what the paths of those names give. Where
        nodes have positions, "floor_plan" carries their picture as a JSON string. A
        client that reads too slowly misses events. The last status has the phase "ended", and "last": true; only its result is final.
        An event that cannot be computed
        is replaced by the event "error", whose key "error" gives the cause; the stream goes on.
      parameters: [{name: link, in: query, schema: {type: string}}]
      responses:
        '200': {description: The stream, content: {text/event-stream: {schema: {type: string}}}}
        4XX: {$ref: '#/components/responses/Refusal'}
  /metrics:
    get:
      summary: Prometheus metrics
      responses:
        '200': {description: In the text format, content: {text/plain: {schema: {type: string}}}}
        4XX: {$ref: '#/components/responses/Refusal'}
  /api/start:
    post:
      summary: Begins a run that was started with --paused
      responses: &taken
        '200': {description: Accepted, content: {application/json: {schema: {$ref: '#/components/schemas/Taken'}}}}
        4XX: {$ref: '#/components/responses/Refusal'}
  /api/pause:
    post: {summary: Holds the coefficients as they are, responses: *taken}
  /api/resume:
    post: {summary: 'Resumes a paused run, or starts one that is waiting', responses: *taken}
  /api/step:
    post:
      summary: Advances by some frames, and pauses there
      requestBody:
        content:
          application/json:
            schema: {type: object, additionalProperties: false, properties: {frames: {type: integer, minimum: 1, default: 1}}}
      responses: *taken
  /api/seek:
    post:
      summary: Goes to a channel time, paused or playing as before
      requestBody:
        required: true
        content:
          application/json:
            schema: {type: object, additionalProperties: false, required: [time_s], properties: {time_s: {type: number, minimum: 0}}}
      responses: *taken
  /api/stop:
    post:
      summary: Ends the run before the frame named, and puts the devices in their safe state
      requestBody:
        content:
          application/json:
            schema:
              type: object
              additionalProperties: false
              properties: {now: {type: boolean, default: false, description: Without playing the frames that have been sent}}
      responses: *taken
  /api/change:
    post:
      summary: Changes links until further notice, on top of the profile's timeline
      requestBody:
        required: true
        content:
          application/json:
            schema:
              type: object
              additionalProperties: false
              minProperties: 2
              oneOf: [{required: [link]}, {required: [node]}]
              properties:
                link: {type: string, description: 'A link, an antenna pair, or a pattern with *. A reciprocal pair changes as one'}
                node: {type: string, description: 'All links from and to this node, or to one antenna such as ue.2'}
                loss: {type: [string, number], description: 'Added to the path loss, from -100 to 300 dB', examples: [20 dB]}
                block: {type: boolean}
                loss_db: {type: number, minimum: -100, maximum: 300, description: In place of loss}
                blocked: {type: boolean, description: In place of block}
                fading: {$ref: '#/components/schemas/Fading'}
      responses: *taken
  /api/wait:
    get:
      summary: Answers once a frame is on the air, or the channel is at a time, or with neither, once the run has ended
      description: It answers after 2 s at the latest, and at once if the run has ended or has yet to be started.
      parameters:
        - {name: frame, in: query, schema: {type: integer}}
        - {name: time_s, in: query, schema: {type: number}}
      responses:
        '200':
          description: Whether it got there
          content:
            application/json:
              schema:
                type: object
                required: [reached, phase, result]
                properties:
                  reached: {type: boolean}
                  phase: {type: string}
                  result: {type: string, description: 'So far. After a device-fault, only the other devices have got there'}
        4XX: {$ref: '#/components/responses/Refusal'}
  /api/acquire:
    post:
      summary: Gives a lease on a server's bench, which is held at once if the bench is free, and else queues
      requestBody:
        required: true
        content:
          application/json:
            schema:
              type: object
              additionalProperties: false
              required: [client]
              properties:
                client: {type: string, maxLength: 300, description: The name that others see}
                ttl: {type: [string, number], default: 10 s, description: 'It runs out after this long without a request, from 1 s to 1 h'}
      responses: &lease
        '200': {description: The lease, content: {application/json: {schema: {$ref: '#/components/schemas/Lease'}}}}
        4XX: {$ref: '#/components/responses/Refusal'}
  /api/renew:
    post:
      summary: Renews a lease, and says whether it is held yet
      parameters: &leased [{name: Fadectl-Lease, in: header, required: true, schema: {type: string}}]
      responses: *lease
  /api/release:
    post:
      summary: Ends a lease. For the holder's, it stops the case and mutes the bench before it answers
      parameters: *leased
      responses:
        '200':
          description: How the devices are left
          content:
            application/json:
              schema: {type: object, properties: {devices: {type: array, items: {$ref: '#/components/schemas/HeldDevice'}}}}
        4XX: {$ref: '#/components/responses/Refusal'}
  /api/load:
    post:
      summary: Readies a case on a server, in place of one that has ended or was never started. /api/start begins it
      requestBody:
        required: true
        content:
          application/json:
            schema:
              type: object
              additionalProperties: false
              required: [profile]
              description: Settings are those of run's flags. A string has its unit, and a number is in s, Hz or dB.
              properties:
                profile: {type: string, description: "A profile or recording in the server's folder, or a shipped profile"}
                name: {type: string, maxLength: 300, description: For the list of cases}
                record: {type: boolean, default: true}
                seed: {type: [integer, string]}
                start: {type: [string, number]}
                duration: {type: [string, number]}
                rate: {type: [string, number]}
                loop: {type: string, examples: [70s..75s]}
                signal_bandwidth: {type: [string, number]}
                snr: {type: [string, number]}
                snr_bandwidth: {type: [string, number]}
                wanted: {type: [array, string], items: {type: string}}
      responses: &case
        '200': {description: The case, content: {application/json: {schema: {$ref: '#/components/schemas/Case'}}}}
        4XX: {$ref: '#/components/responses/Refusal'}
  /api/case:
    get:
      summary: One of a server's last 100 cases
      parameters: [{name: number, in: query, required: true, schema: {type: integer}}]
      responses: *case
  /api/server:
    get:
      summary: A server's holder, queue, devices and last 100 cases
      responses:
        '200': {description: The server, content: {application/json: {schema: {$ref: '#/components/schemas/Server'}}}}
        4XX: {$ref: '#/components/responses/Refusal'}
components:
  securitySchemes:
    token: {type: http, scheme: bearer}
  responses:
    Refusal:
      description: >-
        Nothing has changed. 400 is an invalid request, 401 a missing token, 403 another site's page, 404 an unknown path
        or link, 405 the wrong method, 409 not now or not this client's turn, 410 a lease that has ended,
        413 too large a body, and 429 too many clients.
      content: {application/json: {schema: {type: object, required: [error], properties: {error: {type: string}}}}}
  schemas:
    Taken:
      type: object
      required: [frame, time_s, action]
      properties:
        frame: {type: integer, description: The first frame of the run that shows it. Frame numbers keep counting during a pause}
        time_s: {type: number, description: The channel time of that frame}
        action: {enum: [start, pause, resume, step, seek, stop, change]}
    Fading:
      oneOf:
        - enum: [auto, none, ricean, rdr, mixture, rayleigh, double-rayleigh]
          description: '"none" bypasses fading, and "auto" gives the link its own again'
        - type: object
          additionalProperties: false
          properties: {a: {type: number, minimum: 0, maximum: 1}, b: {type: number, minimum: 0, maximum: 1}}
        - type: object
          description: Ricean fading. Answers give its a and b
          additionalProperties: false
          required: [k_factor]
          properties: {k_factor: {type: string, examples: [6 dB]}}
    Status:
      type: object
      description: The other keys are the report's, without its lists of gaps, faults and changes.
      required: [phase, frame, time_s, end_s, links, steerable, seed_text, result, problems, frames_planned, frames_late, devices]
      properties:
        phase: {enum: [waiting, starting, playing, paused, ended]}
        frame: {type: integer, description: The frame of the run that is due now}
        time_s: {type: number, description: Its channel time}
        end_s: {type: number}
        links: {type: integer}
        last: {const: true, description: Only in the last status of an event stream}
        loops: {type: boolean, description: Whether the run goes on at the channel's end}
        steerable: {type: boolean, description: 'False if a device plays exported files: then only start and stop work'}
        seed_text: {type: [string, 'null'], description: 'The seed, for clients whose numbers have fewer than 64 bits'}
        gain_scale:
          type: object
          description: The ends of the page's colour scale, which stay the same for the whole run
          properties: {low_db: {type: number}, high_db: {type: number}}
        result: {enum: [clean, degraded, device-fault]}
        problems: {type: array, items: {type: string}}
        frames_planned: {type: integer}
        frames_late: {type: [integer, 'null']}
        devices: {type: array, items: {type: object}}
        radios: {type: array, items: {type: object}, description: Only from emulate}
        case: {type: integer, description: "Only from a server, where the result is final once the phase is ended"}
        server: {$ref: '#/components/schemas/Server', description: 'Only from a server, with its last 10 cases'}
    Idle:
      type: object
      description: A server's status before its first case.
      required: [phase, server]
      properties: {phase: {const: idle}, server: {$ref: '#/components/schemas/Server'}}
    Server:
      type: object
      required: [holder, queue, devices, cases]
      properties:
        holder: {oneOf: [{$ref: '#/components/schemas/Client'}, {type: 'null'}]}
        queue: {type: array, items: {$ref: '#/components/schemas/Client'}}
        devices: {type: array, items: {$ref: '#/components/schemas/HeldDevice'}}
        cases: {type: array, items: {$ref: '#/components/schemas/Case'}, description: The latest first}
    Client:
      type: object
      required: [client, since]
      properties: {client: {type: string}, since: {type: string, format: date-time}}
    Lease:
      type: object
      required: [lease, held, ahead, holder, ttl_s]
      properties:
        lease: {type: string, description: For the header Fadectl-Lease}
        held: {type: boolean}
        ahead: {type: integer, description: 'The clients before this one, with the holder'}
        holder: {oneOf: [{$ref: '#/components/schemas/Client'}, {type: 'null'}]}
        ttl_s: {type: number}
    HeldDevice:
      type: object
      required: [name, uri, identity, output, problem]
      properties:
        name: {type: string}
        uri: {type: string}
        identity: {type: [string, 'null']}
        output: {enum: [muted, held, as-found, unknown], description: What it passed when it was last seen between cases}
        problem: {type: [string, 'null'], description: Why that is unknown}
        seen_at: {type: [string, 'null'], format: date-time}
    Case:
      type: object
      required: [number, name, client, profile, seed_text, started_at, phase, result, problems, warnings, report, recording, command]
      properties:
        number: {type: integer}
        name: {type: [string, 'null']}
        client: {type: [string, 'null']}
        profile: {type: string}
        seed_text: {type: [string, 'null']}
        started_at: {type: [string, 'null'], format: date-time}
        phase: {enum: [waiting, starting, playing, paused, ended]}
        result: {enum: [clean, degraded, device-fault, null], description: Null until it has ended}
        problems: {type: array, items: {type: string}}
        warnings: {type: array, items: {type: string}}
        report: {type: [string, 'null'], description: "Like the recording, a file on the server's host"}
        recording: {type: [string, 'null']}
        command: {type: [string, 'null'], description: Plays the same frames again. Null if it was changed live and has no recording}
    Link:
      type: object
      required: [name, gain_db, state, a, b, loss_db, blocked, fading]
      properties:
        name: {type: string}
        pair_of: {type: [string, 'null'], description: 'If this is an antenna pair such as gnb.1:ue.2, its link: gnb:ue'}
        gain_db: {type: [number, 'null'], description: 'The mean power over the signal bandwidth, or else of all taps; null if they are zero'}
        state: {enum: [ricean, rdr, mixture, fixed, none, stored]}
        a: {type: [number, 'null'], description: 'Null, like b, for stored frames'}
        b: {type: [number, 'null']}
        loss_db: {type: number, description: 'As set live, like blocked and fading'}
        blocked: {type: boolean}
        fading: {$ref: '#/components/schemas/Fading'}
        timeline_loss_db: {type: number}
        total_loss_db: {type: number, description: 'The mean loss now: path loss, shadowing, timeline_loss_db and loss_db'}
    LinkDetail:
      type: object
      required: [name, envelope_db, a, b, response_db, cdf, theory, rayleigh, cdf_samples]
      properties:
        name: {type: string}
        signal_bandwidth_hz: {type: [number, 'null']}
        envelope_db: {$ref: '#/components/schemas/Series', description: 'In the signal bandwidth, or else at the carrier, over the seconds since time zero'}
        a: {$ref: '#/components/schemas/Series'}
        b: {$ref: '#/components/schemas/Series'}
        response_db: {$ref: '#/components/schemas/Series', description: Over the offset from the carrier in MHz}
        cdf: {$ref: '#/components/schemas/Series', description: Over the carrier's level against the link's mean in dB}
        theory: {$ref: '#/components/schemas/Series'}
        rayleigh: {$ref: '#/components/schemas/Series'}
        cdf_samples: {type: integer}
        channel_time: {$ref: '#/components/schemas/ChannelTimeCurves'}
    ChannelTimeCurves:
      type: object
      description: Curves over channel time. A null stands for no signal, or for a time that has not been played, as in any device's outage.
      required: [now_s, envelope_db, a, b, planned_db, lowest_db, highest_db]
      properties:
        now_s: {type: number}
        now:
          type: [object, 'null']
          description: The envelope, the mean gain and the shares of the frame that is due; null during an outage
          properties: {gain_db: {type: [number, 'null']}, mean_db: {type: number}, a: {type: [number, 'null']}, b: {type: [number, 'null']}}
        envelope_db: {$ref: '#/components/schemas/Series', description: 'As in LinkDetail. Like a and b, since the last seek or loop'}
        a: {$ref: '#/components/schemas/Series'}
        b: {$ref: '#/components/schemas/Series'}
        planned_db: {$ref: '#/components/schemas/Series', description: 'The mean gain over the whole profile, without live adjustments'}
        lowest_db: {type: array, items: {type: [number, 'null']}, description: Of the envelope's samples around each time of planned_db}
        highest_db: {type: array, items: {type: [number, 'null']}}
        missed: {type: array, items: {type: boolean}, description: Whether a device missed a frame around each time of planned_db}
    Series:
      type: object
      required: [x, 'y']
      properties:
        x: {type: array, items: {type: number}}
        'y': {type: array, items: {type: [number, 'null']}}
