version: v2
modules:
  - path: proto
    lint:
      use: [STANDARD]
      # The verbs hold the same conversation, so they share its messages.
      except: [RPC_REQUEST_RESPONSE_UNIQUE, RPC_REQUEST_STANDARD_NAME, RPC_RESPONSE_STANDARD_NAME]
    breaking:
      use: [FILE]
  - path: internal/command/worker/workerpb
    lint:
      use: [BASIC]
      except: [PACKAGE_DIRECTORY_MATCH]
  - path: daemon/internal/reapi/reapipb
    lint:
      use: [BASIC]
      except: [PACKAGE_DIRECTORY_MATCH]
