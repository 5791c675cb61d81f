import java.net.InetSocketAddress;
import java.net.ProxySelector;
import java.net.URI;
import java.net.http.HttpClient;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse;

public class Send {
    public static void main(String[] args) throws Exception {
        URI uri = URI.create("https://mail.surenotifyapi.com/v1/messages");
        InetSocketAddress proxy = (InetSocketAddress) ProxySelector.getDefault().select(uri).get(0).address();
        if (proxy == null || !("http://" + proxy.getHostString() + ":" + proxy.getPort()).equals(System.getenv("MOCKMAIL_URL"))) {
            throw new IllegalStateException("not redirected");
        }
        HttpRequest request = HttpRequest.newBuilder(uri)
            .header("x-api-key", System.getenv("MOCKMAIL_SURENOTIFY_API_KEY"))
            .header("Content-Type", "application/json")
            .POST(HttpRequest.BodyPublishers.ofString(args[0])).build();
        System.out.println(HttpClient.newHttpClient().send(request, HttpResponse.BodyHandlers.ofString()).body());
    }
}
