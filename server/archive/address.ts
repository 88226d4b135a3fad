// Where the archive is. Only these variables are read: no profile, file or instance role is ever consulted.
import { UsageError } from "../../common/errors.ts";
import { quote } from "../../common/quote.ts";

export interface BucketAddress {
  /**
   * `s3://BUCKET/PREFIX/`, spelled one way, and then ` at ENDPOINT` if one is set, since two services can have buckets of
   * the same name. It is what the store's records call this archive.
   */
  readonly name: string;
  /** The bucket's own URL, with no slash at its end. */
  readonly url: string;
  /** Empty, or ending in a slash. */
  readonly prefix: string;
  readonly region: string;
  readonly keys: { accessKeyId: string; secretAccessKey: string; sessionToken?: string };
}

/** S3 allows a key 1,024 bytes, and the rest of ours takes under 300. */
const MOST_PREFIX_BYTES = 700;

export function bucketAddress(typed: string, env: NodeJS.ProcessEnv): BucketAddress {
  const [, bucket, path = ""] = /^s3:\/\/([a-z0-9][\w.-]*)(?:\/(\P{Cc}*))?$/iu.exec(typed) ?? [];
  const steps = path.split("/").filter(Boolean);
  if (!bucket || steps.some((step) => /^\.\.?$/.test(step)) || Buffer.byteLength(path) > MOST_PREFIX_BYTES) {
    throw new UsageError(
      "--archive must be s3://BUCKET/PREFIX. For a service other than AWS, set AWS_ENDPOINT_URL too.",
    );
  }
  const [accessKeyId, secretAccessKey, sessionToken] = ["ACCESS_KEY_ID", "SECRET_ACCESS_KEY", "SESSION_TOKEN"].map(
    (name) => env[`AWS_${name}`]?.trim(),
  );
  if (!accessKeyId || !secretAccessKey) {
    throw new UsageError(
      "--archive needs AWS_ACCESS_KEY_ID and AWS_SECRET_ACCESS_KEY. Keys are read from nowhere else.",
    );
  }
  const region = env.AWS_REGION || env.AWS_DEFAULT_REGION || "us-east-1";
  if (!/^[\w-]+$/.test(region)) throw new UsageError(`The region ${quote(region)} is not a name such as eu-west-2.`);
  const prefix = steps.map((step) => `${step}/`).join("");
  const typedEndpoint = env.AWS_ENDPOINT_URL_S3 || env.AWS_ENDPOINT_URL;
  const endpoint = typedEndpoint && checkEndpoint(typedEndpoint);
  return {
    name: `s3://${bucket}/${prefix}${endpoint ? ` at ${endpoint}` : ""}`,
    url: endpoint ? `${endpoint}/${bucket}` : amazonUrl(bucket, region),
    prefix,
    region,
    keys: { accessKeyId, secretAccessKey, ...(sessionToken && { sessionToken }) },
  };
}

function checkEndpoint(typed: string): string {
  if (/^https?:\/\/[^?#@]+$/i.test(typed) && URL.canParse(typed)) return new URL(typed).href.replace(/\/+$/, "");
  throw new UsageError("AWS_ENDPOINT_URL must be a URL such as https://storage.googleapis.com, with no keys in it.");
}

/** Amazon's certificate does not cover a bucket with a dot in its name, so that one goes in the path. */
function amazonUrl(bucket: string, region: string): string {
  const host = `s3.${region}.amazonaws.com${region.startsWith("cn-") ? ".cn" : ""}`;
  return /^[a-z0-9-]+$/.test(bucket) ? `https://${bucket}.${host}` : `https://${host}/${bucket}`;
}
