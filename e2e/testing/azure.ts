import { BlobServiceClient } from "@azure/storage-blob";
import { unique } from "./scratch";

/** Azurite's connection string. */
export const { TEST_AZURE } = process.env;

/** A new container that holds `blobs`, and a connection to its account. */
export async function putInAzure(blobs, options = {}) {
  const service = BlobServiceClient.fromConnectionString(TEST_AZURE);
  const container = unique("c").replace("_", "-");
  const { containerClient: client } = await service.createContainer(container, options);
  for (const [name, body] of Object.entries(blobs)) {
    await client.getBlockBlobClient(name).uploadData(Buffer.from(body));
  }
  const connection = { kind: "azure", account: service.accountName, endpoint: service.url };
  return { container, client, connection, key: /AccountKey=([^;]+)/.exec(TEST_AZURE)[1] };
}
