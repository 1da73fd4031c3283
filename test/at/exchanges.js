// Exchanges of the kinds that each maker documents. A step is a command with its options and payload, what the modem
// then says, and what the handlers get: "!" marks an unsolicited line, "?" any other, and brackets data.

const SMS = { prompt: "> ", terminator: 0x1a, timeoutMs: 60000 };
const HEADER = '"REC READ","+15550100",,"24/01/02,03:04:05+00"';

export const MAKERS = {
  "ESP-AT": {
    options: {
      commandEnd: "\r\n",
      urcs: [
        "+IPD,{length}:",
        "+IPD,{},{length}:",
        "+IPD,{},{length},{},{}:",
        "+IPD,*",
        "+MQTTSUBRECV:{},{},{length},",
        "{},CLOSED",
      ],
    },
    steps: [
      [
        "AT+GMR",
        { reply: "*" },
        "AT+GMR\r\nAT version:3.2\r\nSDK version:v5\r\n\r\nOK\r\n",
        "AT version:3.2|SDK version:v5|done",
      ],
      [
        'AT+CWJAP="a","b"',
        {},
        "WIFI DISCONNECT\r\n+CWJAP:3\r\n\r\nERROR\r\n",
        "?WIFI DISCONNECT|+CWJAP:3|Other ERROR",
      ],
      ['AT+CIPSTART="TCP","h",80', {}, "CONNECT\r\n\r\nOK\r\n", "?CONNECT|done"],
      [
        "AT+CIPSEND=4",
        { prompt: ">", payload: "SEND" },
        "AT+CIPSEND=4\r\n\r\nOK\r\n\r\n>",
        "",
        "\r\nRecv 4 bytes\r\n\r\nSEND OK\r\n",
        "?Recv 4 bytes|done SEND OK",
      ],
      ["AT", {}, "\r\n+IPD,6:\r\nOK\r\n\r\nERROR\r\n", "!+IPD,6:|[\r\nOK\r\n]|Other ERROR"],
      [
        "AT",
        {},
        '+IPD,0,2,"fe80::1",80:hi0,CLOSED\r\n+IPD,1,9\r\nOK\r\n',
        '!+IPD,0,2,"fe80::1",80:|[hi]|!0,CLOSED|!+IPD,1,9|done',
      ],
      ["AT", {}, '+MQTTSUBRECV:0,"a,3,b",2,OK\r\nOK\r\n', '!+MQTTSUBRECV:0,"a,3,b",2,|[OK]|done'],
      [
        "AT+CIPRECVDATA=4",
        { reply: "+CIPRECVDATA:{length}," },
        "+CIPRECVDATA:4,OK\r\n\r\nOK\r\n",
        "+CIPRECVDATA:4,|[OK\r\n]|done",
      ],
    ],
  },
  SIMCom: {
    options: { urcs: ["+CMT:", "+CMTI:", "+RECEIVE,{},{length}:\r\n", "RING"] },
    steps: [
      [
        "AT+CSQ",
        {},
        'AT+CSQ\r\r\n+CMTI: "SM",1\r\n\r\n+CSQ: 17,0\r\n\r\nRING\r\n\r\nOK\r\n',
        '!+CMTI: "SM",1|+CSQ: 17,0|!RING|done',
      ],
      [
        "AT+CGSN",
        {},
        "\r\n490154203237518\r\n\r\n+CPIN: READY\r\n\r\nOK\r\n",
        "490154203237518|?+CPIN: READY|done",
      ],
      ["AT+CIFSR", { success: "{}.{}.{}.{}" }, "\r\n10.0.0.7\r\n", "done 10.0.0.7"],
      [
        "AT+CIPSTART=0",
        { success: "{}, CONNECT OK", failure: "{}, CONNECT FAIL" },
        "\r\nOK\r\n\r\n0, CONNECT FAIL\r\n",
        "Other 0, CONNECT FAIL",
      ],
      [
        "AT+CIPRXGET=2,0,9",
        { reply: "+CIPRXGET: 2,{},{length},{}\r\n" },
        "\r\n+CIPRXGET: 2,0,3,0\r\n\n> \r\nOK\r\n",
        "+CIPRXGET: 2,0,3,0|[\n> ]|done",
      ],
      ["AT", {}, "\r\n+RECEIVE,0,4:\r\nOK\r\n\r\nOK\r\n", "!+RECEIVE,0,4:|[OK\r\n]|done"],
      [
        "AT",
        {},
        '\r\n+CMT: "+1",,"d"\r\nOK\r\nERROR\n\nOK\r\nAT\r\r\nOK\r\n',
        '!+CMT: "+1",,"d"|[OK]|[ERROR\n\nOK]|done',
      ],
      [
        "AT+CMGL",
        {},
        "\r\n+CMGL: 1," + HEADER + "\r\nOK\r\n+CMGL: 2\r\n\r\n+CMGL: 3\r\na\r\n\r\nb\r\nOK\r\n\r\nOK\r\n",
        "+CMGL: 1," + HEADER + "|[OK]|+CMGL: 2|[]|+CMGL: 3|[a]|[b]|[OK]|done",
      ],
      [
        "AT+CMGR=1",
        { reply: "+CMGR: {},{},{},{},{length}\r\n" },
        "\r\n+CMGR: " + HEADER + ",9\r\na\r\n\r\nOK\r\n\r\n\r\nOK\r\n",
        "+CMGR: " + HEADER + ",9|[a\r\n\r\nOK\r\n]|done",
      ],
      ["AT+CMGL=?", {}, "\r\n+CMGL: (0-4)\r\nOK\r\n", "+CMGL: (0-4)|done"],
      [
        'AT+CMGS="1"',
        Object.assign({ payload: "a\rOK\r" }, SMS),
        'AT+CMGS="1"\r\r\n> ',
        "",
        "a\r\n> OK\r\n> \x1a\r\n+CMGS: 7\r\n\r\nOK\r\n",
        "+CMGS: 7|done",
      ],
      ["ATD5550100;", {}, "\r\nBUSY\r\n", "NotConnected BUSY"],
    ],
  },
  Quectel: {
    options: { urcs: ['+QIURC: "recv",{},{length}\r\n', "+QIURC:"] },
    steps: [
      ["AT+QIOPEN=1,0", { success: "+QIOPEN:" }, "\r\nOK\r\n\r\n+QIOPEN: 0,0\r\n", "done +QIOPEN: 0,0"],
      [
        "AT+QISEND=0,9",
        { prompt: ">", payload: "\r\nERROR\r\n" },
        "AT+QISEND=0,9\r\r\n> ",
        "",
        "\r\nERROR\r\n\r\nSEND OK\r\n",
        "done SEND OK",
      ],
      [
        "AT+QIRD=0",
        { reply: "+QIRD: {length}\r\n" },
        '\r\n+QIURC: "recv",1\r\n\r\n+QIRD: 3\r\nabc\r\n\r\nOK\r\n',
        '!+QIURC: "recv",1|+QIRD: 3|[abc]|done',
      ],
      ["AT+QIRD=0", { reply: "+QIRD: {length}\r\n" }, "\r\n+QIRD: 0\r\n\r\nOK\r\n", "+QIRD: 0|done"],
      [
        "AT",
        {},
        '\r\n+QIURC: "recv",0,2\r\nOK\r\n+CME ERROR: 3\r\n',
        '!+QIURC: "recv",0,2|[OK]|Other +CME ERROR: 3',
      ],
      [
        'AT+QFUPL="f",2',
        { prompt: "CONNECT", payload: "ab" },
        "\r\nCONNECT\r\n",
        "",
        "+QFUPL: 2,6162\r\n\r\nOK\r\n",
        "+QFUPL: 2,6162|done",
      ],
      [
        "AT+QFREAD=1,2",
        { reply: "CONNECT {length}\r\n" },
        "\r\nCONNECT 2\r\nOK\r\nOK\r\n",
        "CONNECT 2|[OK]|done",
      ],
    ],
  },
  "u-blox": {
    options: { urcs: ["+UUSORD:"] },
    steps: [
      [
        "AT+USOWR=0,2",
        { prompt: "@", payload: "hi" },
        "AT+USOWR=0,2\r@",
        "",
        "\r\n+USOWR: 0,2\r\n\r\nOK\r\n",
        "+USOWR: 0,2|done",
      ],
      [
        "AT+USOWR=0,3",
        { prompt: "@", payload: "+U!" },
        "AT+USOWR=0,3\r\r\n@",
        "",
        "+USOWR: 0,3\r\nOK\r\n",
        "+USOWR: 0,3|done",
      ],
      [
        "AT+USORD=0,7",
        { reply: ['+USORD: {},{length},"', "+USORD:"] },
        '+UUSORD: 0,7\r\n+USORD: 0,7,""\r\nOK\r\n"\r\nOK\r\n',
        '!+UUSORD: 0,7|+USORD: 0,7,"|["\r\nOK\r\n]|done',
      ],
      [
        "AT+USORD=0,0",
        { reply: ['+USORD: {},{length},"', "+USORD:"] },
        "\r\n+USORD: 0,23\r\nOK\r\n",
        "+USORD: 0,23|done",
      ],
      ["AT+COPS=?", {}, "\r\nABORTED\r\n", "Other ABORTED"],
    ],
  },
};
