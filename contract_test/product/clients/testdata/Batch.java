import com.jcraft.jsch.ChannelSftp;
import com.jcraft.jsch.JSch;
import com.jcraft.jsch.Session;

public class Batch {
    public static void main(String[] args) throws Exception {
        JSch jsch = new JSch();
        jsch.setKnownHosts(args[2]);
        Session session = jsch.getSession("test", args[0], Integer.parseInt(args[1]));
        session.setPassword("test");
        session.connect();
        try {
            ChannelSftp sftp = (ChannelSftp) session.openChannel("sftp");
            sftp.connect();
            if (args[3].equals("put")) {
                sftp.put(args[4], args[5]);
            } else {
                sftp.get(args[4], args[5]);
            }
        } finally {
            session.disconnect();
        }
    }
}
