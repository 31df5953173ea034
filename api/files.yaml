components:
  pathItems:
    document_folders:
      parameters:
        - {name: workspace_id, in: path, required: true, schema: {type: string, format: uuid}}

    files:
      parameters:
        - {name: workspace_id, in: path, required: true, schema: {type: string, format: uuid}}
