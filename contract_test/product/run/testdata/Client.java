import java.net.HttpURLConnection;
import java.net.URI;
import java.net.http.HttpClient;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse;
import java.nio.file.Files;
import java.nio.file.Path;

/** Usage: Client LIBRARY TARGET */
public class Client {
    public static void main(String[] args) throws Exception {
        String target = args[1];
        String body = Files.readString(Path.of("mail.json"));
        System.out.println(switch (args[0]) {
            case "HttpClient" -> standard(target, body);
            case "HttpURLConnection" -> connection(target, body);
            case "OkHttp" -> okHttp(target, body);
            case "apache4-default" -> apache4(org.apache.http.impl.client.HttpClients.createDefault(), target, body);
            case "apache4-system" -> apache4(org.apache.http.impl.client.HttpClients.createSystem(), target, body);
            case "apache5-default" -> apache5(org.apache.hc.client5.http.impl.classic.HttpClients.createDefault(), target, body);
            case "apache5-system" -> apache5(org.apache.hc.client5.http.impl.classic.HttpClients.createSystem(), target, body);
            default -> java.util.Arrays.stream(args).skip(1).map(Client::way).toList();
        });
        System.exit(0);
    }

    static java.net.Proxy.Type way(String url) {
        return java.net.ProxySelector.getDefault().select(URI.create(url)).get(0).type();
    }

    static String standard(String target, String body) throws Exception {
        var request = HttpRequest.newBuilder(URI.create(target)).POST(HttpRequest.BodyPublishers.ofString(body))
            .headers("x-api-key", "test-key", "Content-Type", "application/json").build();
        return HttpClient.newHttpClient().send(request, HttpResponse.BodyHandlers.ofString()).body();
    }

    static String connection(String target, String body) throws Exception {
        var connection = (HttpURLConnection) URI.create(target).toURL().openConnection();
        connection.setDoOutput(true);
        connection.setRequestProperty("x-api-key", "test-key");
        connection.setRequestProperty("Content-Type", "application/json");
        connection.getOutputStream().write(body.getBytes());
        return new String(connection.getInputStream().readAllBytes());
    }

    static String okHttp(String target, String body) throws Exception {
        var request = new okhttp3.Request.Builder().url(target).header("x-api-key", "test-key")
            .post(okhttp3.RequestBody.create(okhttp3.MediaType.parse("application/json"), body)).build();
        return new okhttp3.OkHttpClient().newCall(request).execute().body().string();
    }

    static String apache4(org.apache.http.client.HttpClient client, String target, String body) throws Exception {
        var post = new org.apache.http.client.methods.HttpPost(target);
        post.setHeader("x-api-key", "test-key");
        post.setHeader("Content-Type", "application/json");
        post.setEntity(new org.apache.http.entity.StringEntity(body));
        return client.execute(post, new org.apache.http.impl.client.BasicResponseHandler());
    }

    static String apache5(org.apache.hc.client5.http.classic.HttpClient client, String target, String body) throws Exception {
        var post = new org.apache.hc.client5.http.classic.methods.HttpPost(target);
        post.setHeader("x-api-key", "test-key");
        post.setHeader("Content-Type", "application/json");
        post.setEntity(new org.apache.hc.core5.http.io.entity.StringEntity(body));
        return client.execute(post, new org.apache.hc.client5.http.impl.classic.BasicHttpClientResponseHandler());
    }
}
