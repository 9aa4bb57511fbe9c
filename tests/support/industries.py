"""Model-labelled circles in business-2019: the firms of an industry that are in four or more articles."""

from newsweave.entities import ORG
from newsweave.names import identify
from tests.support.keys import Circle, Directory

# The members, and then the near ones, which count neither way.
_INDUSTRIES = {
    "Large banks": (
        "Goldman Sachs, JPMorgan, Citigroup, Morgan Stanley, Bank of America, UBS, Credit Suisse, "
        "Wells Fargo, Deutsche Bank, Barclays, HSBC, BNP Paribas, Societe Generale",
        "Standard Chartered, Commerzbank, Nomura, Jefferies, Bank of America Merrill Lynch, BofA, "
        "Merrill Lynch, RBC Capital Markets, Macquarie, Banco Santander, Natixis, PNC",
    ),
    "Car makers": (
        "Tesla, Volkswagen, Ford, Daimler, General Motors, BMW, Toyota, Nissan, Hyundai, Renault, "
        "Fiat Chrysler, Honda",
        "Mercedes-Benz, Audi, NIO, Waymo, VW, Ferrari, Porsche",
    ),
    "Chip makers": (
        "Intel, Nvidia, Qualcomm, Broadcom, Advanced Micro Devices, Taiwan Semiconductor Manufacturing, "
        "Micron, Qorvo, Skyworks, Infineon, Texas Instruments, SK Hynix, NXP Semiconductors",
        "Samsung, Lam Research, Applied Materials, ARM, Mellanox, Lumentum, Xilinx",
    ),
    "Oil companies": (
        "Exxon Mobil, Royal Dutch Shell, Chevron, BP, Total, Saudi Aramco, PetroChina, Occidental, "
        "Anadarko, Eni, Hess",
        "Petroleos de Venezuela, Citgo, ConocoPhillips, Saudi Arabian Oil, Vitol, Reliance Industries",
    ),
    "US retail chains": (
        "Walmart, Target, Best Buy, Macy's, Home Depot, Kohl's, Lowe's, Costco Wholesale, Kroger, "
        "Nordstrom, Gap, Bed Bath & Beyond",
        "Amazon, Whole Foods, CVS, Walgreens, Costco, eBay",
    ),
    "Central banks": (
        "Federal Reserve, European Central Bank, Bank of Japan, People's Bank of China, Bank of England, "
        "Reserve Bank of India, Bank Indonesia, Reserve Bank of Australia, Bank of Korea",
        "Federal Open Market Committee, New York Fed, International Monetary Fund, World Bank",
    ),
    "Chinese internet firms": (
        "Alibaba, Tencent, ByteDance, Meituan Dianping, Baidu, JD.com, Ant Financial, Pinduoduo, NetEase",
        "WeChat, TikTok, Alipay, Taobao, Xiaomi, Huawei",
    ),
    "Phone makers": (
        "Apple, Huawei, Samsung, Xiaomi, Oppo, Vivo, LG, Motorola",
        "Google, Sony, ZTE, Lenovo, Nokia, OnePlus",
    ),
}


def industries(resolved):
    """As entities of these records, which must have had the rules applied."""
    directory, made = Directory(resolved), []
    present = {entity for record in resolved for entity in record.names}

    def find(name):
        # The news may never write a firm's name without its legal form.
        return directory.find(name, ORG) or (entity if (entity := identify(name, ORG)) in present else None)

    for title, (inside, beside) in _INDUSTRIES.items():
        members = {name: find(name) for name in inside.split(", ")}
        named = {entity: name for name, entity in members.items() if entity}
        near = {find(name) for name in beside.split(", ")}
        made.append(Circle(title, ORG, members, named, near.difference(named, [None])))
    return made
