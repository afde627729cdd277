"""The servers: HTTP, OpenAI's routes and Wyoming."""
